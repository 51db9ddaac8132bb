package dev.tiller.cli;

import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.internal.format.io.InputFiles;
import dev.tiller.internal.format.nl.NlHeader;
import dev.tiller.internal.format.nl.NlLayout;
import dev.tiller.internal.format.nl.SolFile;
import dev.tiller.internal.reformulation.lifting.Lifter;
import dev.tiller.internal.verdict.FinalCheck;
import dev.tiller.model.Variable;
import dev.tiller.problem.Sense;
import dev.tiller.solve.Conflict;
import dev.tiller.solve.Result;
import dev.tiller.solve.Termination;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Writes outcomes as .sol files, with AMPL's result codes and Ipopt's suffixes. */
final class SolAnswer {
  private static final String SOLVER = "Tiller " + Main.VERSION + ": ";
  private static final int HEADER_BYTES = 1 << 16;
  private static final int MOST_CONFLICTS = 10;

  private SolAnswer() {}

  static void write(Solution solution, int objective, Path target) {
    // A client expects every multiplier with the signs of the model's sense, a certificate's too.
    boolean maximize = solution.file.model().sense() == Sense.MAXIMIZE;
    double flip = maximize && solution.hasMinimizationSigns() ? -1 : 1;
    double[] duals = solution.duals.clone();
    for (int i = 0; i < duals.length; i++) {
      duals[i] *= flip;
    }
    double[] lower = new double[solution.x.length];
    double[] upper = new double[solution.x.length];
    for (int j = 0; j < lower.length; j++) {
      double z = flip * solution.boundDuals[j];
      // Clients look up an entry for every finite bound, even where it is zero.
      Variable variable = solution.file.model().variableAt(j);
      lower[j] = Double.isFinite(variable.lower()) ? 0 : Double.NaN;
      upper[j] = Double.isFinite(variable.upper()) ? 0 : Double.NaN;
      if (z != 0) {
        ((z > 0) != maximize ? lower : upper)[j] = z;
      }
    }
    var sol = new SolFile(message(solution), resultCode(solution.result));
    sol.setPoint(solution.x, duals);
    sol.addVariableSuffix("ipopt_zL_out", lower);
    sol.addVariableSuffix("ipopt_zU_out", upper);
    if (solution.file.nl() == null) {
      sol.arrange(new NlLayout(solution.file.model()));
    }
    save(sol, solution.file.header(), objective, target);
  }

  /** Answers a model that was not solved, and returns false if not even its header is readable. */
  static boolean writeRefusal(Failure failure, Path model, Path target) {
    int code =
        switch (failure.code()) {
          case UNSUPPORTED -> 550;
          case BAD_INPUT -> 551;
          case USAGE -> 552;
          case ENVIRONMENT -> 553;
          default -> 599;
        };
    Optional<NlHeader> header = headerOf(model);
    header.ifPresent(
        h ->
            save(
                new SolFile(SOLVER + PrintableStream.clean(failure.message()), code),
                h,
                1,
                target));
    return header.isPresent();
  }

  static String message(Solution solution) {
    Result result = solution.result;
    var message = new StringBuilder(SOLVER).append(solution.headline());
    if (result.termination() == Termination.TIME_LIMIT && result.isFeasible()) {
      message.append("\ntime limit, feasible solution"); // the words that JuMP looks for
    }
    solution.file.relaxation().ifPresent(remark -> message.append("\nThe ").append(remark));
    List<Conflict> conflicts = result.conflicts();
    for (int k = 0; k < Math.min(conflicts.size(), MOST_CONFLICTS); k++) {
      Conflict conflict = conflicts.get(k);
      message
          .append(k == 0 ? "\nIn conflict: " : ", ")
          .append(conflict.kind() == Conflict.Kind.BOUND ? "the bound on " : "")
          .append(conflict.name());
    }
    if (conflicts.size() > MOST_CONFLICTS) {
      message.append(", and ").append(conflicts.size() - MOST_CONFLICTS).append(" more");
    }
    return PrintableStream.clean(message.toString());
  }

  /**
   * Returns {@code solve_result_num}. Some clients call 100-199 solved, so only an optimum is
   * there: one on a kink, or in round-off, whose duals do not fit the derivatives that a client
   * would check them with.
   */
  static int resultCode(Result result) {
    if (result.isOptimal()
        && (result.notes().contains(Lifter.ON_KINK)
            || result.notes().contains(FinalCheck.ROUND_OFF))) {
      return 100;
    }
    return switch (result.status()) {
      case OPTIMAL -> result.termination() == Termination.CONVERGED ? 0 : 1;
      case INFEASIBLE -> 200;
      case UNBOUNDED -> 300;
      case FEASIBLE, UNDECIDED ->
          switch (result.termination()) {
            case ITERATION_LIMIT -> 400;
            case TIME_LIMIT -> 401;
            case INTERRUPTED, STOPPED -> 403;
            case CONVERGED, STALLED -> 500;
            case EVALUATION_ERROR -> 501;
            case NUMERICAL_FAILURE -> 502;
          };
    };
  }

  private static Optional<NlHeader> headerOf(Path model) {
    if (!Files.isRegularFile(model)) {
      return Optional.empty();
    }
    try (InputStream in = Files.newInputStream(model)) {
      return Optional.of(NlHeader.parse(InputFiles.head(in, HEADER_BYTES)));
    } catch (IOException | BadInputException e) {
      return Optional.empty();
    }
  }

  private static void save(SolFile sol, NlHeader header, int objective, Path target) {
    try {
      sol.write(target, header, objective);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
