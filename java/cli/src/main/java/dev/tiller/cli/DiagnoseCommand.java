package dev.tiller.cli;

import dev.tiller.Tiller;
import dev.tiller.model.Model;
import dev.tiller.solve.Finding;
import dev.tiller.solve.Status;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** {@code tiller diagnose}: says what may keep a model from being solved. */
final class DiagnoseCommand implements Command {
  private static final Flag SOLVE =
      new Flag("--solve", "", "solve first, and examine the point reached instead of the start");
  private static final Flag CONFLICT =
      new Flag("--conflict", "", "the same, and reduce an infeasible model to a small conflict");
  private static final Flag JSON = new Flag("--json", "", "print one JSON line, with every name");

  /** The text shows this many findings of each kind, so that all kinds fit on a screen or two. */
  private static final int MOST_SHOWN = 10;

  @Override
  public String synopsis() {
    return "diagnose FILE";
  }

  @Override
  public String purpose() {
    return "say what is wrong with a model's structure or numbers";
  }

  @Override
  public List<Flag> flags() {
    var flags = new ArrayList<>(List.of(SOLVE, CONFLICT, JSON));
    flags.addAll(SolveCommand.SHORTHANDS);
    flags.addAll(List.of(SolveCommand.OPTION, ModelLoader.PARAM));
    return flags;
  }

  @Override
  public ExitCode run(Arguments arguments, Terminal terminal) {
    Settings settings = SolveCommand.settings(arguments);
    settings.warnOfIgnored(terminal);
    var loader = new ModelLoader(arguments, settings, terminal);
    Path path = Path.of(arguments.operands(1, 1).get(0));
    try {
      diagnose(loader.load(path), settings, arguments, terminal);
    } catch (IOException | RuntimeException | VirtualMachineError e) {
      return terminal.report(e, path).code();
    }
    return terminal.interruption().isRequested() ? ExitCode.INTERRUPTED : ExitCode.SUCCESS;
  }

  private static void diagnose(
      ModelFile file, Settings settings, Arguments arguments, Terminal terminal) {
    Model model = file.model();
    boolean solves = arguments.has(SOLVE) || arguments.has(CONFLICT);
    Solution solution = solves ? Solution.find(file, settings, true, terminal) : null;
    var findings =
        new ArrayList<>(
            solution == null ? Tiller.diagnose(model) : Tiller.diagnose(model, solution.x));
    if (arguments.has(CONFLICT)
        && solution != null
        && solution.result.status() == Status.INFEASIBLE) {
      findings.add(Tiller.reduceConflict(model, solution.result, settings.options()));
    }
    if (arguments.has(JSON)) {
      terminal.out().println(json(file, solution, findings));
    } else {
      terminal
          .out()
          .println(file.path() + ": " + (solution == null ? "at the start" : solution.headline()));
      print(findings, terminal);
    }
  }

  private static void print(List<Finding> findings, Terminal terminal) {
    if (findings.isEmpty()) {
      terminal.out().println("nothing found");
    }
    for (Finding.Kind kind : Finding.Kind.values()) {
      List<Finding> alike = findings.stream().filter(finding -> finding.kind() == kind).toList();
      alike.stream()
          .limit(MOST_SHOWN)
          .forEach(finding -> terminal.out().println(word(kind) + ": " + finding.message()));
      if (alike.size() > MOST_SHOWN) {
        terminal
            .out()
            .println(word(kind) + ": " + (alike.size() - MOST_SHOWN) + " more; see --json");
      }
    }
  }

  private static Json json(ModelFile file, @Nullable Solution solution, List<Finding> findings) {
    var json = new Json().put("name", file.name());
    if (solution != null) {
      json.put("status", word(solution.result.status()));
    }
    return json.put("findings", findings.stream().map(f -> json(file.model(), f)).toList());
  }

  private static Json json(Model model, Finding finding) {
    return new Json()
        .put("kind", word(finding.kind()))
        .put("message", finding.message())
        .put(
            "constraints",
            finding.constraints().stream().map(i -> model.constraintAt(i).name()).toList())
        .put(
            "variables",
            finding.variables().stream().map(j -> model.variableAt(j).name()).toList());
  }

  private static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
