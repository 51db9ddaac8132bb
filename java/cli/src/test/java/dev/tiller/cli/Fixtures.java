package dev.tiller.cli;

import dev.tiller.format.Nl;
import dev.tiller.model.Expression;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.problem.Sense;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Small models with known answers, as files. */
final class Fixtures {
  private Fixtures() {}

  /**
   * The point nearest to (0, 3, 3) with x >= 1, y <= 2 and z <= 1.5, the last as a constraint. As a
   * minimization it has objective 4.25, z = (2, -2, 0) and y = -3; as a maximization, the
   * negatives.
   */
  static Path nearest(Path folder, Sense sense) throws IOException {
    var model = new Model();
    Variable x = model.variable("x", v -> v.between(1, 9));
    Variable y = model.variable("y", v -> v.between(-9, 2));
    Variable z = model.variable("z");
    model.require("cap", z.atMost(1.5));
    Expression distance = x.square().plus(y.minus(3).square()).plus(z.minus(3).square());
    if (sense == Sense.MINIMIZE) {
      model.minimize(distance);
    } else {
      model.maximize(distance.negate());
    }
    return write(model, folder.resolve("nearest.nl"));
  }

  /** Maximizes x, which must be at least 2 and has the upper bound 1. */
  static Path infeasible(Path folder) throws IOException {
    var model = new Model();
    Variable x = model.variable("supply", v -> v.between(0, 1));
    model.require("demand", x.atLeast(2));
    model.maximize(x);
    return write(model, folder.resolve("infeasible.nl"));
  }

  /** Minimizes |x - 2|. */
  static Path kinked(Path folder) throws IOException {
    var model = new Model();
    model.minimize(model.variable("x").minus(2).abs());
    return write(model, folder.resolve("kinked.nl"));
  }

  static Path unbounded(Path folder) throws IOException {
    var model = new Model();
    model.maximize(model.variable("x", v -> v.start(1)).square());
    return write(model, folder.resolve("unbounded.nl"));
  }

  static Path integer(Path folder) throws IOException {
    String text = Files.readString(nearest(folder, Sense.MINIMIZE));
    return Files.writeString(
        folder.resolve("integer.nl"), text.replace("0 0 0 0 0\t# discrete", "0 0 0 0 1\t#"));
  }

  private static Path write(Model model, Path file) throws IOException {
    Nl.write(model, file);
    return file;
  }
}
