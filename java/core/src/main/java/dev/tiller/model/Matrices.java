package dev.tiller.model;

import dev.tiller.problem.InvalidProblemException;
import java.util.Arrays;
import java.util.Iterator;
import org.ejml.data.DMatrix;
import org.ejml.data.DMatrixSparse;

/**
 * Linear and quadratic expressions from EJML matrices, dense or sparse. The entries are copied, and
 * zeros are left out of the derivatives' patterns. Sizes that do not match, or an entry that is not
 * finite, throw {@link InvalidProblemException}.
 */
public final class Matrices {
  private Matrices() {}

  /** Returns the product A x, one expression for each row. */
  public static Expression[] multiply(DMatrix a, Expression... x) {
    if (a.getNumCols() != x.length) {
      throw new InvalidProblemException(
          "a matrix of "
              + a.getNumCols()
              + " columns is multiplied by "
              + x.length
              + " expressions");
    }
    int[] lengths = new int[a.getNumRows()];
    forEachNonzero(a, (row, column, value) -> lengths[row]++);
    double[][] coefficients = new double[lengths.length][];
    var terms = new Expression[lengths.length][];
    Arrays.setAll(coefficients, row -> new double[lengths[row]]);
    Arrays.setAll(terms, row -> new Expression[lengths[row]]);
    int[] filled = new int[lengths.length];
    forEachNonzero(
        a,
        (row, column, value) -> {
          if (!Double.isFinite(value)) {
            throw new InvalidProblemException(
                "the matrix entry (" + row + ", " + column + ") is " + value);
          }
          coefficients[row][filled[row]] = value;
          terms[row][filled[row]++] = x[column];
        });
    var products = new Expression[lengths.length];
    Arrays.setAll(products, row -> Expressions.dot(coefficients[row], terms[row]));
    return products;
  }

  /** Returns x' Q x, with no factor of a half. Q is taken whole, and need not be symmetric. */
  public static Expression quadraticForm(DMatrix q, Expression... x) {
    if (q.getNumRows() != q.getNumCols()) {
      throw new InvalidProblemException(
          "a quadratic form needs a square matrix, not "
              + q.getNumRows()
              + " by "
              + q.getNumCols());
    }
    Expression[] products = multiply(q, x);
    Expression zero = Expressions.constant(0);
    return Expressions.sum(
        x.length, i -> products[i].equals(zero) ? zero : x[i].times(products[i]));
  }

  private interface EntryVisitor {
    void visit(int row, int column, double value);
  }

  private static void forEachNonzero(DMatrix matrix, EntryVisitor visitor) {
    if (matrix instanceof DMatrixSparse sparse) {
      Iterator<DMatrixSparse.CoordinateRealValue> entries = sparse.createCoordinateIterator();
      while (entries.hasNext()) {
        DMatrixSparse.CoordinateRealValue entry = entries.next();
        if (entry.value != 0) {
          visitor.visit(entry.row, entry.col, entry.value);
        }
      }
      return;
    }
    for (int row = 0; row < matrix.getNumRows(); row++) {
      for (int column = 0; column < matrix.getNumCols(); column++) {
        if (matrix.get(row, column) != 0) {
          visitor.visit(row, column, matrix.get(row, column));
        }
      }
    }
  }
}
