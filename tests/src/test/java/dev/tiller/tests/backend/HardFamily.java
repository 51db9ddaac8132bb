package dev.tiller.tests.backend;

import dev.tiller.backend.Inertia;
import java.util.Random;

/** Seeded KKT matrices whose pivots are delayed in bulk, and whose inertia is known. */
enum HardFamily {
  /** A trajectory with two controls a stage and no Hessian, as at zero multipliers. */
  CHAIN_WITHOUT_HESSIAN {
    @Override
    Case draw(int size, Random random) {
      int stages = size / 11;
      int m = 4 * stages;
      return new Case(chain(stages, 0, random), new Inertia(m, m + stages, 6 * stages - m));
    }
  },

  /** The same with a faint Hessian, which makes it regular. */
  CHAIN_WITH_FAINT_HESSIAN {
    @Override
    Case draw(int size, Random random) {
      int stages = size / 11;
      int m = 4 * stages;
      return new Case(chain(stages, 1e-14, random), new Inertia(6 * stages, m + stages, 0));
    }
  },

  /** A few variables under very many equations. */
  DEPENDENT_ROWS {
    @Override
    Case draw(int size, Random random) {
      int n = 2 + random.nextInt(5);
      return new Case(tall(n, size, 0, random), new Inertia(n, n, size - n));
    }
  },

  /** The same with a regularization that no threshold accepts. */
  REGULARIZED_DEPENDENT_ROWS {
    @Override
    Case draw(int size, Random random) {
      int n = 2 + random.nextInt(5);
      return new Case(tall(n, size, -1e-14, random), new Inertia(n, size, 0));
    }
  },

  /** A hundred variables under very many short equations. */
  SPARSE_DEPENDENT_ROWS {
    @Override
    Case draw(int size, Random random) {
      int n = 80 + random.nextInt(40);
      return new Case(shortRows(n, size, 0, random), new Inertia(n, n, size - n));
    }
  },

  /** The same with a faint regularization. */
  REGULARIZED_SPARSE_DEPENDENT_ROWS {
    @Override
    Case draw(int size, Random random) {
      int n = 80 + random.nextInt(40);
      return new Case(shortRows(n, size, -1e-13, random), new Inertia(n, size, 0));
    }
  },

  /** Four equations at each point of a mesh. */
  OVERDETERMINED_MESH {
    @Override
    Case draw(int size, Random random) {
      int side = (int) Math.sqrt(size / 5.0);
      int n = side * side;
      var matrix = new TestMatrix(5 * n, n);
      for (int row = n; row < 5 * n; row++) {
        int j = row % n;
        matrix.add(j, j, 0.25).add(row, row, 0).add(row, j, random.nextGaussian());
        matrix.add(row, Math.max(0, j - 1), random.nextGaussian());
        matrix.add(row, Math.max(0, j - side), random.nextGaussian());
      }
      return new Case(matrix, new Inertia(n, n, 3 * n));
    }
  },

  /** Flows from every source to every sink, with no Hessian. */
  TRANSPORT {
    @Override
    Case draw(int size, Random random) {
      int side = (int) Math.sqrt(size);
      int n = side * side;
      int m = 2 * side - 1; // the last sink's balance follows from the others
      var matrix = new TestMatrix(n + m, n);
      for (int j = 0; j < n; j++) {
        matrix.add(j, j, 0).add(n + j / side, j, 1);
        if (side + j % side < m) {
          matrix.add(n + side + j % side, j, 1);
        }
      }
      return new Case(matrix, new Inertia(m, m, n - m));
    }
  },

  /** Very many variables, without a Hessian, under a few dense rows. */
  DENSE_ROWS {
    @Override
    Case draw(int size, Random random) {
      int m = 1 + random.nextInt(6);
      return new Case(
          underDenseRows(new TestMatrix(size + m, size), random), new Inertia(m, m, size - m));
    }
  },

  /** The same at the end of a linear program: barrier terms over twenty orders of magnitude. */
  DENSE_ROWS_WITH_BARRIER {
    @Override
    Case draw(int size, Random random) {
      int m = 1 + random.nextInt(6);
      var matrix = new TestMatrix(size + m, size);
      for (int j = 0; j < size; j++) {
        matrix.add(j, j, Math.pow(10, random.nextDouble(-20, 0)));
      }
      return new Case(underDenseRows(matrix, random), new Inertia(size, m, 0));
    }
  },

  /** The same with faint products of pairs of variables, so that there is no diagonal at all. */
  DENSE_ROWS_WITH_PRODUCTS {
    @Override
    Case draw(int size, Random random) {
      int pairs = size / 2;
      var matrix = new TestMatrix(2 * pairs + 1, 2 * pairs);
      for (int j = 0; j < 2 * pairs; j += 2) {
        matrix.add(j, j + 1, Math.pow(10, random.nextDouble(-13, -10)));
      }
      // All is positive, so the row's Schur complement is negative.
      for (int j = 0; j < 2 * pairs; j++) {
        matrix.add(2 * pairs, j, random.nextDouble(0.5, 1));
      }
      return new Case(matrix, new Inertia(pairs, pairs + 1, 0));
    }
  },

  /** A mesh whose Hessian is still zero, under rows that each cover a stretch of it. */
  MESH_WITH_ZERO_HESSIAN {
    @Override
    Case draw(int size, Random random) {
      int side = (int) Math.sqrt(size);
      int n = side * side;
      var matrix = new TestMatrix(n + side, n);
      for (int j = 0; j < n; j++) {
        matrix.add(j, Math.max(0, j - 1), 0).add(j, Math.max(0, j - side), 0);
        matrix.add(n + j / side, j, random.nextDouble(0.5, 1));
      }
      return new Case(matrix, new Inertia(side, side, n - side));
    }
  },

  /** A chain of products x y = 1 at the origin, where the Jacobian is zero, under one sum. */
  ZERO_JACOBIAN_ROWS {
    @Override
    Case draw(int size, Random random) {
      int n = size / 2;
      var matrix = new TestMatrix(2 * n, n);
      for (int j = 0; j < n; j++) {
        matrix.add(2 * n - 1, j, random.nextDouble(0.5, 1));
        if (j > 0) {
          matrix.add(n + j - 1, j - 1, 0).add(n + j - 1, j, 0).add(j - 1, j, 0);
        }
      }
      return new Case(matrix, new Inertia(1, 1, 2 * n - 2));
    }
  },

  /** Crank and Nicolson's scheme for the heat equation, with no Hessian. */
  HEAT_EQUATION {
    @Override
    Case draw(int size, Random random) {
      int side = (int) Math.sqrt(size / 2.0);
      int n = side * side;
      var matrix = new TestMatrix(2 * n, n);
      double rate = random.nextDouble(0.01, 1);
      for (int j = 0; j < n; j++) {
        for (int level = j; level >= Math.max(0, j - side); level -= side) {
          matrix.add(n + j, level, level == j ? 2 + rate : 2 - rate);
          if (j % side > 0) {
            matrix.add(n + j, level - 1, -1).add(n + j - 1, level, -1);
          }
        }
      }
      return new Case(matrix, new Inertia(n, n, 0));
    }
  };

  /** A matrix and its exact inertia. */
  record Case(TestMatrix matrix, Inertia inertia) {}

  /** Returns a matrix of about this order. */
  abstract Case draw(int size, Random random);

  /**
   * Position, speed and force in a plane; each stage has four equations and a slack limit on the
   * force.
   */
  private static TestMatrix chain(int stages, double curvature, Random random) {
    int n = 6 * stages;
    double step = random.nextDouble(1e-4, 1e-3);
    var matrix = new TestMatrix(11 * stages, n);
    for (int j = 0; j < n; j++) {
      matrix.add(j, j, curvature * random.nextDouble(1, 10));
    }
    for (int axis = 0; axis < 2 * stages; axis++) {
      int position = 3 * axis;
      int speed = position + 1;
      int force = position + 2;
      int row = n + 2 * axis;
      matrix.add(row, position, 1).add(row, force, -step * step / 2);
      matrix.add(row + 1, speed, 1).add(row + 1, force, -step);
      int limit = 10 * stages + axis / 2;
      matrix.add(limit, force, 0).add(limit, limit, -0.5);
      if (axis >= 2) {
        matrix.add(row, position - 6, -1).add(row, speed - 6, -step).add(row + 1, speed - 6, -1);
      }
    }
    return matrix;
  }

  private static TestMatrix tall(int n, int m, double diagonal, Random random) {
    var matrix = new TestMatrix(n + m, n);
    for (int j = 0; j < n; j++) {
      // Beside a curvature of 1, the regularization would be lost in rounding.
      matrix.add(j, j, diagonal == 0 ? 1 : 1e-4);
      for (int i = n; i < n + m; i++) {
        matrix.add(i, j, random.nextGaussian());
      }
    }
    for (int i = n; i < n + m; i++) {
      matrix.add(i, i, diagonal);
    }
    return matrix;
  }

  private static TestMatrix shortRows(int n, int m, double diagonal, Random random) {
    var matrix = new TestMatrix(n + m, n);
    for (int j = 0; j < n; j++) {
      matrix.add(j, j, 1);
    }
    for (int i = n; i < n + m; i++) {
      matrix.add(i, i, diagonal);
      for (int k = 0; k < 3; k++) {
        matrix.add(i, random.nextInt(n), random.nextGaussian());
      }
    }
    return matrix;
  }

  private static TestMatrix underDenseRows(TestMatrix matrix, Random random) {
    int n = matrix.pattern().primal();
    for (int i = n; i < matrix.order(); i++) {
      for (int j = 0; j < n; j++) {
        matrix.add(i, j, random.nextGaussian());
      }
    }
    return matrix;
  }
}
