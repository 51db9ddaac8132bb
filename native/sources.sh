# How the C sources are compiled, for the scripts beside this one, which set $here and $CC.
sources=$here/src/main/c
common="-std=gnu11 -pthread -ffp-contract=fast -fno-math-errno -fvisibility=hidden"
common="$common -Wall -Wextra -Wshadow -Wstrict-prototypes -Wno-psabi"

# library_name PLATFORM: the name that System.mapLibraryName gives there.
library_name() {
  case $1 in
    darwin-*) echo "libtiller-$1.dylib" ;;
    windows-*) echo "tiller-$1.dll" ;;
    *) echo "libtiller-$1.so" ;;
  esac
}

# compile OBJECT_DIRECTORY FLAGS...: all but jni*.c, side by side. The flags must hold no blanks.
# With $kernels_from set, the kernels are copied from that folder of objects.
compile() {
  objects=$1
  shift
  flags="$common $*"
  jobs=
  kernel() {
    name=$1
    shift
    if [ -n "${kernels_from:-}" ]; then
      cp "$kernels_from/$name.o" "$objects"
      return
    fi
    $CC $flags -ftree-vectorize -fno-tree-slp-vectorize "$@" -DKERNELS="${name}_kernels" -c "$sources/kernels/kernels.c" -o "$objects/$name.o" &
    jobs="$jobs $!"
  }
  if $CC -dM -E - </dev/null | grep -q __x86_64__; then
    flags="$flags -DTILLER_X86_KERNELS"
    kernel avx512 -mavx512f -mavx2 -mfma
    kernel avx2 -mavx2 -mfma
  fi
  kernel portable
  failed=0
  for file in "$sources"/*.c; do
    name=$(basename "$file" .c)
    case $name in jni*) continue ;; esac
    $CC $flags -c "$file" -o "$objects/$name.o" || failed=1
  done
  for job in $jobs; do wait "$job" || failed=1; done
  return $failed
}
