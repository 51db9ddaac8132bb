package dev.tiller.internal.driver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.run.Frame;
import dev.tiller.model.Expression;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class NewtonTestTest {
  private static boolean isOnPlateau(Function<Variable, Expression> term, double start, double x) {
    var model = new Model();
    model.minimize(term.apply(model.variable("x", v -> v.start(x))).plus(1));
    var frame = new Frame(model.toProblem());
    Iterate point = frame.start();
    return NewtonTest.isOnPlateau(frame.form, point, new double[] {start});
  }

  @Test
  void anExponentialThatHasDiedAwayIsAPlateau() {
    assertThat(isOnPlateau(x -> x.times(-1).exp(), 1, 60)).isTrue();
  }

  @Test
  void aParabolaIsNoPlateauHoweverLittleItCounts() {
    assertThat(isOnPlateau(x -> x.square().times(1e-14), 1, 0)).isFalse();
  }
}
