package dev.tiller.internal.method.steering;

import dev.tiller.internal.part.elastic.ElasticSolver;
import dev.tiller.internal.part.elastic.Solution;
import dev.tiller.internal.part.elastic.Subproblem;
import dev.tiller.internal.part.elastic.WorkingSetSystem;

/** How a trust-region method makes its step out of the subproblem that the rules steer. */
abstract class TrustRegionStep {
  /** Solves the steered subproblem. */
  final ElasticSolver solver;

  /** The quadratic model that predicts the step's reduction. */
  final Subproblem model;

  /** The radius of the steered subproblem. */
  double radius;

  TrustRegionStep(SqpState state, Subproblem.Kind kind) {
    solver = new ElasticSolver(kind, ElasticSolver.Curvature.FOLLOW, state.constraints, state.run);
    model =
        kind == Subproblem.Kind.QUADRATIC
            ? solver.problem
            : new Subproblem(Subproblem.Kind.QUADRATIC, state.constraints, state.run.backend);
  }

  /** Sets every radius. */
  void reset(double newRadius) {
    radius = newRadius;
  }

  /** Takes the derivatives at a new point. */
  final void update() {
    solver.problem.update();
    if (model != solver.problem) {
      model.update();
    }
  }

  /** Returns the system that holds the step's working set, factored. */
  abstract WorkingSetSystem system();

  /** Returns the step and its multipliers, once the steered subproblem is solved. */
  abstract Solution complete(double penalty);

  /** Adjusts the radius to the ratio of the last step's actual and predicted reductions. */
  abstract void resize(double ratio, boolean accepted);
}
