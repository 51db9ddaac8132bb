package dev.tiller.backend;

/**
 * The signs of a symmetric matrix's eigenvalues, as its computed factors show them.
 *
 * <p>The factors are exact for a matrix within rounding of the given one, so an eigenvalue that is
 * clear of rounding has its true sign. A zero eigenvalue is usually counted as zero, but now and
 * then as positive or negative: rounding moves it, and a stricter test would discard the true
 * pivots of 1e-20 that barrier terms make. To count zeros for certain, factor with a small shift of
 * the diagonal each way.
 *
 * @param positive how many are positive
 * @param negative how many are negative
 * @param zero how many are zero to working accuracy
 */
public record Inertia(int positive, int negative, int zero) {
  /** Returns whether the matrix is singular to working accuracy. */
  public boolean singular() {
    return zero > 0;
  }
}
