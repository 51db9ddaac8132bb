package dev.tiller.internal.linear.sparse;

import dev.tiller.backend.Vector;
import java.util.Arrays;
import java.util.Objects;

/** A vector in a Java array, or a view of part of one. */
final class HostVector implements Vector {
  final double[] data;
  final int start;
  private final int size;

  public HostVector(int size) {
    this(allocate(size), 0, size);
  }

  private HostVector(double[] data, int start, int size) {
    this.data = data;
    this.start = start;
    this.size = size;
  }

  private static double[] allocate(int size) {
    if (size < 0) {
      throw new IllegalArgumentException("a vector's size is negative: " + size);
    }
    return new double[size];
  }

  /** Returns an operand after checking its kind and size. */
  static HostVector operand(Vector vector, int size) {
    if (!(vector instanceof HostVector host)) {
      throw new IllegalArgumentException("a vector comes from another backend");
    }
    Arguments.requireSize(host.size, size);
    return host;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public Vector slice(int offset, int size) {
    Objects.checkFromIndexSize(offset, size, this.size);
    return new HostVector(data, start + offset, size);
  }

  @Override
  public void read(double[] source, int offset) {
    System.arraycopy(source, offset, data, start, size);
  }

  @Override
  public void write(double[] target, int offset) {
    System.arraycopy(data, start, target, offset, size);
  }

  @Override
  public void clear() {
    Arrays.fill(data, start, start + size, 0);
  }

  @Override
  public void set(Vector x) {
    HostVector source = operand(x, size);
    read(source.data, source.start);
  }

  @Override
  public void scale(double factor) {
    for (int i = start; i < start + size; i++) {
      data[i] *= factor;
    }
  }

  @Override
  public void add(double factor, Vector x) {
    HostVector other = operand(x, size);
    for (int i = 0; i < size; i++) {
      data[start + i] += factor * other.data[other.start + i];
    }
  }

  @Override
  public void setProduct(Vector x, Vector y) {
    HostVector left = operand(x, size);
    HostVector right = operand(y, size);
    for (int i = 0; i < size; i++) {
      data[start + i] = left.data[left.start + i] * right.data[right.start + i];
    }
  }

  @Override
  public double dot(Vector x) {
    HostVector other = operand(x, size);
    double even = 0;
    double odd = 0;
    int i = 0;
    for (; i + 1 < size; i += 2) {
      even += data[start + i] * other.data[other.start + i];
      odd += data[start + i + 1] * other.data[other.start + i + 1];
    }
    return even + odd + (i < size ? data[start + i] * other.data[other.start + i] : 0);
  }

  @Override
  public double norm() {
    double squares = dot(this);
    if (Double.isNaN(squares) || (squares > 1e-280 && squares < 1e300)) {
      return Math.sqrt(squares);
    }
    // The squares overflowed or underflowed, so sum them again at a safe scale.
    double scale = squares > 1 ? 0x1p-600 : 0x1p600;
    double sum = 0;
    for (int i = start; i < start + size; i++) {
      double scaled = scale * data[i];
      sum += scaled * scaled;
    }
    return Math.sqrt(sum) / scale;
  }

  @Override
  public void close() {}
}
