package dev.tiller.internal.linear.cpu;

import dev.tiller.backend.BackendException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The system's OpenBLAS, MKL or Accelerate, by way of dev.ludovic.netlib. That is optional, and so
 * bound by name. Nothing is loaded before the first use of this class.
 */
final class SystemBlas implements Gemm {
  /** Null if there is no BLAS that is faster than our own loops. */
  static final @Nullable Gemm TUNED = load();

  private static final String NETLIB = "dev.ludovic.netlib.blas";

  /** The arguments of dgemm, with an offset after each array. */
  private static final String DGEMM = "(Ljava/lang/String;Ljava/lang/String;IIID[DII[DIID[DII)V";

  private final MethodHandle dgemm;

  private SystemBlas(MethodHandle dgemm) {
    this.dgemm = dgemm;
  }

  private static @Nullable Gemm load() {
    try {
      Class<?> type = Class.forName(NETLIB + ".NativeBLAS");
      MethodType signature = MethodType.fromMethodDescriptorString(DGEMM, null);
      MethodHandle dgemm = MethodHandles.publicLookup().findVirtual(type, "dgemm", signature);
      var gemm = new SystemBlas(dgemm.bindTo(quietInstance(type)));
      return isTuned(gemm) ? gemm : null;
    } catch (ReflectiveOperationException | LinkageError absent) {
      return null; // no jar, no binding for this platform, or no BLAS
    }
  }

  /** Unless told otherwise, netlib announces its choice on standard error. */
  private static Object quietInstance(Class<?> type) throws ReflectiveOperationException {
    Logger log = Logger.getLogger(NETLIB + ".InstanceBuilder");
    Level level = log.getLevel();
    log.setLevel(level == null ? Level.WARNING : level);
    try {
      return type.getMethod("getInstance").invoke(null);
    } finally {
      log.setLevel(level);
    }
  }

  /**
   * Tells a tuned BLAS from the slow reference one with no clock, so that runs repeat. The first
   * sums products in registers. The second adds each to C, where these are lost to rounding.
   */
  static boolean isTuned(Gemm gemm) {
    double[] a = {0x1p-27, 0x1p-27, 0x1p-27, 0x1p-27};
    double[] c = {-1};
    gemm.subtract(1, 1, a.length, a, a, 0, 1, c, 0);
    return c[0] == -1 - 0x1p-52;
  }

  @Override
  public void subtract(
      int m,
      int n,
      int k,
      double[] a,
      double[] b,
      int offset,
      int stride,
      double[] c,
      int cOffset) {
    try {
      dgemm.invokeExact(
          "N", "T", m, n, k, -1.0, a, offset, stride, b, offset, stride, 1.0, c, cOffset, m);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new BackendException("the system's BLAS failed", e);
    }
  }
}
