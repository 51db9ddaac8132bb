/**
 * The backend that factors in C, and the loading of its library. Not part of the API.
 *
 * <p>The library is C11 with GNU vector extensions and POSIX threads, and needs no BLAS. On x86-64
 * it holds kernels for AVX-512, for AVX2 with FMA and for any processor, and picks the widest that
 * runs. Its threads sleep between calls, and if the system refuses one, the others do its work.
 * {@code native/sanitize.sh} runs the kernels under the sanitizers, and {@code native/check-jni.sh}
 * runs the Java tests under {@code -Xcheck:jni}.
 */
package dev.tiller.nativebackend;
