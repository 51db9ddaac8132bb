package dev.tiller.internal.model.derivative;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The kernels of recent shapes, for all models. A program that builds many small models meets the
 * same shapes again, and would spend longer on differentiating them than on evaluating them.
 */
final class Kernels {
  /** So many take a megabyte or two. */
  private static final int MOST = 1024;

  private static final Map<Shape, Kernel> KNOWN = new ConcurrentHashMap<>();

  private Kernels() {}

  /** Returns the kernel of an element, which depends on its shape alone. */
  static Kernel of(Element element) {
    Kernel kernel = KNOWN.get(element.shape);
    if (kernel == null) {
      kernel = Differentiator.compile(element);
      if (KNOWN.size() >= MOST) {
        KNOWN.clear();
      }
      KNOWN.put(element.shape.copy(), kernel);
    }
    return kernel;
  }
}
