package dev.tiller.internal.part.kkt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.backend.Factorization;
import dev.tiller.backend.Inertia;
import dev.tiller.backend.KktPattern;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import dev.tiller.internal.run.Frame;
import dev.tiller.internal.support.forwarding.ForwardingBackend;
import dev.tiller.internal.support.forwarding.ForwardingFactorization;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class InertiaCorrectionTest {
  private static final double OFFERED = 1e-8;

  private final Model model = new Model();
  private final Variable x = model.variable("x");
  private final Variable y = model.variable("y");
  private final Backend backend =
      new Observed(new JavaBackendProvider().open(BackendSettings.of(1)));
  private int factorizations;

  /** Until it is asked for better pivots, the backend solves poorly and sees no negative pivot. */
  private boolean careless;

  /** The least backward error that the backend reports. */
  private double leastError;

  @AfterEach
  void close() {
    backend.close();
  }

  private KktSystem system() {
    var frame = new Frame(model.toProblem());
    Iterate point = frame.start();
    var system = new KktSystem(frame.form, backend);
    system.update(point, 1, point.y);
    return system;
  }

  @Test
  void curvatureAcrossTheConstraintsNeedsNoShift() {
    model.minimize(x.square().minus(y.square()));
    model.require(y.equalTo(1));
    var correction = new InertiaCorrection(system());
    assertThat(correction.factor(0, OFFERED)).isTrue();
    assertThat(correction.wasConvex()).isTrue();
    assertThat(correction.regularization()).isZero();

    assertThat(correction.factor(0.5, OFFERED)).isTrue();
    assertThat(correction.shift()).isEqualTo(0.5);
    assertThat(correction.wasConvex()).isFalse();
  }

  @Test
  void aRunOfIndefiniteMatricesCostsFewFactorizationsEach() {
    model.minimize(x.square().minus(y.square()));
    var correction = new InertiaCorrection(system());
    for (int k = 0; k < 10; k++) {
      assertThat(correction.factor(0, OFFERED)).isTrue();
    }
    factorizations = 0;
    for (int k = 0; k < 30; k++) {
      assertThat(correction.factor(0, OFFERED)).isTrue();
      assertThat(correction.shift()).isStrictlyBetween(2.0, 16.0);
    }
    assertThat(factorizations).isLessThan(2 * 30);
  }

  @Test
  void theShiftIsDroppedSoonAfterItsNeed() {
    model.minimize(x.square().minus(y.square()));
    KktSystem system = system();
    var correction = new InertiaCorrection(system);
    for (int k = 0; k < 10; k++) {
      assertThat(correction.factor(0, OFFERED)).isTrue();
    }
    system.diagonal[1] = 3;
    for (int k = 0; k < 4; k++) {
      assertThat(correction.factor(0, OFFERED)).isTrue();
    }
    assertThat(correction.wasConvex()).isTrue();
  }

  @Test
  void dependentRowsAreRegularizedAndInTheEndWithoutAFailedAttempt() {
    model.minimize(x.square().plus(y.square()));
    model.require(x.plus(y).equalTo(1));
    model.require(x.plus(y).times(2).equalTo(2));
    var correction = new InertiaCorrection(system());
    for (int k = 0; k < 5; k++) {
      factorizations = 0;
      assertThat(correction.factor(0, OFFERED)).isTrue();
      assertThat(correction.regularization()).isEqualTo(OFFERED);
      assertThat(correction.shift()).isZero();
      assertThat(factorizations).isEqualTo(k < 3 ? 2 : 1);
    }
  }

  @Test
  void aToleratedInertiaIsKeptButIsNotConvex() {
    model.minimize(x.square().minus(y.square()));
    var correction = new InertiaCorrection(system());
    assertThat(correction.factor(0, 0, OFFERED, () -> true)).isTrue();
    assertThat(correction.shift()).isZero();
    assertThat(correction.wasConvex()).isFalse();
  }

  @Test
  void aHessianThatLacksAnEntryKeepsTheRestAndIsNotConvex() {
    model.minimize(x.square().plus(y.abs().pow(1.5)));
    KktSystem system = system();
    system.diagonal[1] = 1;
    var correction = new InertiaCorrection(system);
    assertThat(correction.factor(0, OFFERED)).isTrue();
    assertThat(system.hessianSize()).isEqualTo(2);
    assertThat(correction.shift()).isZero();
    assertThat(correction.wasConvex()).isFalse();
  }

  @Test
  void anInertiaThatBetterPivotsRefuteIsCorrectedAnew() {
    model.minimize(x.square().minus(y.square()));
    careless = true;
    KktSystem system = system();
    var correction = new InertiaCorrection(system);
    assertThat(correction.factor(0, OFFERED)).isTrue();
    assertThat(correction.wasConvex()).isTrue();

    double[] step = new double[2];
    assertThat(system.solve(new double[] {0, 1}, step)).isTrue();
    assertThat(step[1]).isNegative();
    assertThat(correction.wasConvex()).isFalse();
    assertThat(correction.revise()).isTrue();
    assertThat(system.solve(new double[] {0, 1}, step)).isTrue();
    assertThat(step[1]).isPositive();
    assertThat(correction.revise()).isFalse();
  }

  @Test
  void betterPivotsThatDoNotHelpAreSoonGivenUp() {
    model.minimize(x.square().plus(y.square()));
    KktSystem system = system();
    system.factor(0, 0);
    leastError = 1e-6;
    assertThat(system.solve(new double[] {0, 1}, new double[2])).isTrue();
    leastError = 1e-2;
    assertThat(system.solve(new double[] {0, 1}, new double[2])).isFalse();
    assertThat(factorizations).isEqualTo(3);
    assertThat(system.hasInertiaChanged()).isFalse();
  }

  private final class Observed extends ForwardingBackend {
    private final Backend real;

    Observed(Backend real) {
      super(real);
      this.real = real;
    }

    @Override
    public Factorization analyse(KktPattern pattern) {
      return new ForwardingFactorization(real.analyse(pattern)) {
        @Override
        public Inertia factor(double[] values) {
          factorizations++;
          Inertia inertia = super.factor(values);
          return careless ? new Inertia(2, 0, 0) : inertia;
        }

        @Override
        public double solve(double[] rightSide, double[] solution, double tolerance) {
          double error = super.solve(rightSide, solution, tolerance);
          return careless ? 1 : Math.max(leastError, error);
        }

        @Override
        public boolean increaseQuality() {
          careless = false;
          return true;
        }
      };
    }
  }
}
