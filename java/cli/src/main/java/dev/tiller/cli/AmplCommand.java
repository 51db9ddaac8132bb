package dev.tiller.cli;

import dev.tiller.internal.format.io.InputFiles;
import dev.tiller.internal.format.nl.NlFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The protocol by which AMPL, Pyomo and JuMP call a solver: {@code tiller STUB -AMPL NAME=VALUE}.
 * Clients read a .sol file only after exit code 0, so with {@code -AMPL} every outcome and every
 * refusal of a model ends that way.
 */
final class AmplCommand {
  static final String USAGE =
      """
        tiller STUB -AMPL [NAME=VALUE]... solve STUB.nl for AMPL, Pyomo or JuMP, and write STUB.sol
        tiller -v                         print the version
        tiller -=                         list the options that a client may pass
      """;

  // The exit codes of AMPL's own solver library.
  private static final int NOT_STARTED = 1;
  private static final int SOL_NOT_WRITTEN = 2;

  // The bits of wantsol.
  private static final int WRITE_SOL = 1;
  private static final int PRINT_VARIABLES = 2;
  private static final int PRINT_MULTIPLIERS = 4;
  private static final int NO_MESSAGE = 8;

  private final Terminal terminal;
  private boolean forClient;
  private boolean writesSol;
  private @Nullable Path solFile;

  private AmplCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Returns whether the words are a call in this protocol rather than a subcommand. */
  static boolean claims(List<String> words, boolean namesCommand) {
    String first = words.get(0);
    return (words.size() > 1 && words.get(1).startsWith("-AMPL"))
        || (!namesCommand
            && (first.startsWith("-") || namesNl(first) || Files.exists(modelOf(first))));
  }

  static int run(List<String> words, Terminal terminal) {
    try {
      return new AmplCommand(terminal).readFlags(words);
    } catch (UsageException e) {
      terminal.report(e, null);
      return NOT_STARTED;
    } catch (UncheckedIOException e) {
      terminal.report(e, null);
      return SOL_NOT_WRITTEN;
    }
  }

  private int readFlags(List<String> words) {
    int at = 0;
    while (at < words.size() && words.get(at).startsWith("-")) {
      String flag = words.get(at++);
      if (flag.equals("--")) {
        break;
      }
      switch (flag) {
        case "-v", "--version" -> {
          terminal.out().println(versionLine());
          return 0;
        }
        case "-=" -> {
          terminal.out().print(OptionsCommand.listing());
          return 0;
        }
        case "-s" -> writesSol = true;
        case "-e" -> {} // asks for no echo of the options, and there is none
        case "-o" -> {
          writesSol = true;
          solFile = at < words.size() ? Path.of(words.get(at++)) : null;
        }
        default -> throw new UsageException("unknown flag " + flag + "; see 'tiller --help'");
      }
    }
    if (at == words.size()) {
      throw new UsageException("no model is named; see 'tiller --help'");
    }
    Path model = modelOf(words.get(at++));
    forClient = at < words.size() && words.get(at).startsWith("-AMPL");
    return answer(model, words.subList(forClient ? at + 1 : at, words.size()));
  }

  private int answer(Path model, List<String> optionWords) {
    Path target = solFile != null ? solFile : NlFile.sibling(model, ".sol");
    writesSol |= forClient;
    if (forClient) {
      terminal.interruption().keepExitCode();
    }
    Settings settings;
    Solution solution;
    try {
      settings = Settings.of(assignments(optionWords), isIpopt());
      settings.warnOfIgnored(terminal);
      writesSol |= (settings.wanted() & WRITE_SOL) != 0;
      ModelFile file =
          ModelFile.readNl(model, settings.objective(), settings.relaxesIntegers(), terminal);
      if (forClient) {
        // A client kills the process soon after the limit, so reading has to count.
        settings.spend((System.nanoTime() - terminal.started()) / 1e9);
      }
      solution = Solution.find(file, settings, false, terminal);
    } catch (IOException | RuntimeException | VirtualMachineError e) {
      Failure failure = terminal.report(e, model);
      boolean answered = writesSol && SolAnswer.writeRefusal(failure, model, target);
      return forClient && answered && failure.code() != ExitCode.USAGE ? 0 : NOT_STARTED;
    }
    if (writesSol) {
      SolAnswer.write(solution, settings.objective(), target);
    }
    if (forClient) {
      return 0;
    }
    print(solution, settings.wanted());
    return ExitCode.of(solution.result).number;
  }

  private void print(Solution solution, int wanted) {
    if ((wanted & NO_MESSAGE) == 0) {
      terminal.out().println(SolAnswer.message(solution));
    }
    if ((wanted & PRINT_VARIABLES) != 0) {
      solution.printVariables(terminal.out());
    }
    if ((wanted & PRINT_MULTIPLIERS) != 0) {
      solution.printConstraints(terminal.out());
    }
  }

  /** Collects the options of the environment and then of the arguments, so that the latter win. */
  private List<Assignment> assignments(List<String> words) {
    var all = new ArrayList<Assignment>();
    for (String name : List.of(programName().toLowerCase(Locale.ROOT), "tiller")) {
      all.addAll(Assignment.parse(terminal.environment().getOrDefault(name + "_options", "")));
    }
    all.addAll(
        Assignment.parse(String.join(" ", words.stream().map(AmplCommand::quoted).toList())));
    if (all.stream().noneMatch(Settings::namesOptionFile)) {
      for (String file : isIpopt() ? List.of("ipopt.opt", "tiller.opt") : List.of("tiller.opt")) {
        if (Files.isRegularFile(Path.of(file))) {
          terminal.out().println("Using option file " + file);
          all.add(new Assignment(Settings.OPTION_FILE, file));
        }
      }
    }
    return all;
  }

  /** Adds the quotes that Pyomo leaves off a value with blanks. */
  private static String quoted(String word) {
    Matcher single = Pattern.compile("(\\w+)=([^=\"'][^=\"]*)").matcher(word);
    return single.matches() ? single.group(1) + "=\"" + single.group(2) + "\"" : word;
  }

  private static Path modelOf(String stub) {
    for (String extension : List.of(".nl", ".NL", ".nl.gz")) {
      if (Files.exists(Path.of(stub + extension))) {
        return Path.of(stub + extension);
      }
    }
    return Path.of(namesNl(stub) ? stub : stub + ".nl");
  }

  private static boolean namesNl(String word) {
    return InputFiles.extension(Path.of(word)).equals(".nl");
  }

  private boolean isIpopt() {
    return programName().equalsIgnoreCase("ipopt");
  }

  /** Returns the name by which the launcher was called, which a symbolic link may have changed. */
  private String programName() {
    return terminal.environment().getOrDefault("TILLER_PROGRAM", "tiller");
  }

  /** Clients take the first dotted number for the version, and some the first word for a name. */
  private String versionLine() {
    String platform = System.getProperty("os.name") + " " + System.getProperty("os.arch");
    return isIpopt()
        ? "ipopt " + Main.VERSION + " (a link to Tiller, " + platform + ")"
        : "Tiller " + Main.VERSION + " (" + platform + ")";
  }
}
