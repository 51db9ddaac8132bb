package dev.tiller.internal.support.forwarding;

import dev.tiller.backend.Backend;
import dev.tiller.backend.SparseMatrix;
import dev.tiller.backend.Vector;
import dev.tiller.problem.SparsePattern;

/** Passes every call on to another backend, except the analyses, which are the subclass's. */
public abstract class ForwardingBackend implements Backend {
  private final Backend backend;

  /** Wraps a backend. */
  protected ForwardingBackend(Backend backend) {
    this.backend = backend;
  }

  @Override
  public String name() {
    return backend.name();
  }

  @Override
  public Vector vector(int size) {
    return backend.vector(size);
  }

  @Override
  public SparseMatrix matrix(int rows, int columns, SparsePattern pattern) {
    return backend.matrix(rows, columns, pattern);
  }

  @Override
  public void close() {
    backend.close();
  }
}
