package dev.tiller.backend;

import java.util.List;

/**
 * A dense vector in a backend's memory. The operands of a call come from the same backend and have
 * the same size; they may be the same vector, but must not otherwise overlap.
 */
public interface Vector extends AutoCloseable {
  /** Returns the number of entries. */
  int size();

  /** Returns a view of part of this vector. Closing a view does nothing. */
  Vector slice(int offset, int size);

  /** Copies {@link #size} entries from an array, starting at {@code offset} in it. */
  void read(double[] source, int offset);

  /** Copies all entries to an array, starting at {@code offset} in it. */
  void write(double[] target, int offset);

  /** Sets every entry to zero. */
  void clear();

  /** Sets this to x. */
  void set(Vector x);

  /** Multiplies this by a factor. */
  void scale(double factor);

  /** Adds {@code factor x} to this. */
  void add(double factor, Vector x);

  /** Sets this to the entrywise product of x and y. */
  void setProduct(Vector x, Vector y);

  /** Returns the inner product with x. */
  double dot(Vector x);

  /** Writes the inner product with each of {@code others}; a device waits once for them all. */
  default void dots(List<Vector> others, double[] products) {
    for (int k = 0; k < others.size(); k++) {
      products[k] = dot(others.get(k));
    }
  }

  /** Returns the 2-norm. */
  double norm();

  /** Frees the vector, which must not be used afterwards, nor its views. */
  @Override
  void close();
}
