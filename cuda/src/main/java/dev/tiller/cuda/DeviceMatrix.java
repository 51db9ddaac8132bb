package dev.tiller.cuda;

import dev.tiller.backend.SparseMatrix;
import dev.tiller.backend.Vector;
import dev.tiller.internal.linear.sparse.Arguments;
import dev.tiller.problem.SparsePattern;

/** A general matrix, kept beside its transpose because a transposed product would use atomics. */
final class DeviceMatrix implements SparseMatrix {
  private final Device device;
  private final Owner owner;
  private final int rows;
  private final int columns;
  private final Span given;
  private final DeviceRows matrix;
  private final DeviceRows transpose;

  DeviceMatrix(Device device, Owner owner, int rows, int columns, SparsePattern pattern) {
    Arguments.requireInside(rows, columns, pattern);
    this.device = device;
    this.owner = owner;
    this.rows = rows;
    this.columns = columns;
    device.staging().reserve(pattern.size());
    given = device.driver().doubles(owner, pattern.size());
    matrix = new DeviceRows(device, owner, CompressedRows.of(rows, columns, pattern), given);
    transpose =
        new DeviceRows(device, owner, CompressedRows.transposed(rows, columns, pattern), given);
  }

  @Override
  public void setValues(double[] values) {
    Arguments.requireLength("values", values, given.count());
    device
        .driver()
        .run(
            owner,
            () -> {
              device.staging().upload(values, 0, given);
              matrix.gather();
              transpose.gather();
            });
  }

  @Override
  public void multiply(double alpha, Vector x, double beta, Vector y) {
    multiply(matrix, alpha, operand(x, columns), beta, operand(y, rows));
  }

  @Override
  public void multiplyTransposed(double alpha, Vector x, double beta, Vector y) {
    multiply(transpose, alpha, operand(x, rows), beta, operand(y, columns));
  }

  private void multiply(DeviceRows factor, double alpha, Span x, double beta, Span y) {
    if (x.overlaps(y)) {
      throw new IllegalArgumentException("the vectors of a product overlap");
    }
    device.driver().run(owner, () -> factor.multiply(alpha, x, beta, y));
  }

  private Span operand(Vector vector, int size) {
    return DeviceVector.entriesOf(vector, device, size);
  }

  @Override
  public void close() {
    device.driver().release(owner);
  }
}
