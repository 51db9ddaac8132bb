package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.ExternalFunction;
import dev.tiller.internal.support.store.IntList;

/** The calls of one external function with the same pattern of arguments. */
final class CallGroup extends ElementGroup {
  private final ExternalFunction function;

  /** For each argument, its offset among an element's indices, or minus that among its numbers. */
  private final int[] sources;

  CallGroup(Element first, int level, ExternalFunction function) {
    super(first, level);
    this.function = function;
    sources = new int[first.shape.length() - 1];
    int passive = activeCount;
    int datum = 0;
    for (int k = 0; k < sources.length; k++) {
      int token = first.shape.token(k + 1);
      switch (Shape.code(token)) {
        case Shape.ACTIVE -> sources[k] = 1 + Shape.argument(token);
        case Shape.PASSIVE -> sources[k] = ++passive;
        default -> sources[k] = --datum;
      }
    }
  }

  @Override
  long hessianSize() {
    return activeCount * (activeCount + 1L) / 2;
  }

  @Override
  int[] hessianPairs() {
    var pairs = new IntList();
    for (int a = 0; a < activeCount; a++) {
      for (int b = 0; b <= a; b++) {
        pairs.add(a);
        pairs.add(b);
      }
    }
    return pairs.toArray();
  }

  /** Adds each weighted element to its row's value. */
  void addValues(double[] values) {
    for (int e = 0; e < count; e++) {
      values[index(e, 0)] += weight(e) * function.value(argumentsOf(e, values));
    }
  }

  /** Adds each weighted gradient to its row's entries. */
  void addPartials(double[] values, double[] partials) {
    for (int e = 0; e < count && activeCount > 0; e++) {
      double[] gradient = new double[sources.length];
      function.gradient(argumentsOf(e, values), gradient);
      for (int k = 0; k < sources.length; k++) {
        if (input(k) >= 0) {
          partials[index(e, entryOffset + input(k))] += weight(e) * gradient[k];
        }
      }
    }
  }

  /** Adds each Hessian, weighted also by its row's adjoint. */
  void addHessians(double[] values, HessianSink sink) {
    for (int e = 0; e < count && activeCount > 0; e++) {
      double factor = Loops.guarded(weight(e), sink.adjoints[index(e, 0) - sink.firstAdjoint]);
      if (factor != 0) {
        double[][] hessian = new double[sources.length][sources.length];
        function.hessian(argumentsOf(e, values), hessian);
        scatterHessian(hessian, factor, sink, e);
      }
    }
  }

  private void scatterHessian(double[][] hessian, double factor, HessianSink sink, int element) {
    int[][] targets = sink.targets[position][element / BLOCK];
    for (int i = 0; i < sources.length; i++) {
      for (int j = 0; j <= i; j++) {
        int high = Math.max(input(i), input(j));
        int low = Math.min(input(i), input(j));
        if (low >= 0) {
          // Two arguments that are the same input meet on its diagonal from both triangles.
          double share = high == low && i != j ? 2 : 1;
          sink.sums[targets[high * (high + 1) / 2 + low][element % BLOCK]] +=
              share * factor * hessian[i][j];
        }
      }
    }
  }

  /** Returns the active input that an argument is, or -1. */
  private int input(int argument) {
    return sources[argument] > 0 && sources[argument] <= activeCount ? sources[argument] - 1 : -1;
  }

  private double weight(int element) {
    return number(element, 0);
  }

  private double number(int element, int offset) {
    return numbers[element / BLOCK][offset][element % BLOCK];
  }

  private double[] argumentsOf(int element, double[] values) {
    double[] arguments = new double[sources.length];
    for (int k = 0; k < sources.length; k++) {
      arguments[k] =
          sources[k] > 0 ? values[index(element, sources[k])] : number(element, -sources[k]);
    }
    return arguments;
  }
}
