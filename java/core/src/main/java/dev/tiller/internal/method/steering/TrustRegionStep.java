package dev.tiller.internal.method.steering;

import dev.tiller.internal.part.elastic.ElasticSolver;
import dev.tiller.internal.part.elastic.Solution;
import dev.tiller.internal.part.elastic.Subproblem;
import dev.tiller.internal.part.elastic.WorkingSetSystem;

/** How a trust-region method makes its step out of the subproblem that the rules steer. */
interface TrustRegionStep {
  /** Returns the solver of the steered subproblem. */
  ElasticSolver solver();

  /** Returns the quadratic model that predicts the step's reduction. */
  Subproblem model();

  /** Returns the system that holds the step's working set, factored. */
  WorkingSetSystem system();

  /** Returns the radius of the steered subproblem. */
  double radius();

  /** Sets every radius. */
  void reset(double radius);

  /** Takes the derivatives at a new point. */
  void update();

  /** Returns the step and its multipliers, once the steered subproblem is solved. */
  Solution complete(double penalty);

  /** Adjusts the radius to the ratio of the last step's actual and predicted reductions. */
  void resize(double ratio, boolean accepted);
}
