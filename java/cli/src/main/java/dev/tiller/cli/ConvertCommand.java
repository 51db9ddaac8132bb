package dev.tiller.cli;

import dev.tiller.format.Nl;
import dev.tiller.internal.format.nl.NlFile;
import dev.tiller.model.Model;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;

/** {@code tiller convert}: writes any model as a text .nl file. */
final class ConvertCommand implements Command {
  @Override
  public String synopsis() {
    return "convert FILE OUT.nl";
  }

  @Override
  public String purpose() {
    return "write a model as text .nl, with its names in OUT.col and OUT.row";
  }

  @Override
  public List<Flag> flags() {
    return List.of(ModelLoader.PARAM);
  }

  @Override
  public ExitCode run(Arguments arguments, Terminal terminal) {
    List<String> files = arguments.operands(2, 2);
    if (!files.get(1).endsWith(".nl")) {
      throw new UsageException("the output's name must end in .nl: " + files.get(1));
    }
    var loader = new ModelLoader(arguments, NlFile.FIRST_OBJECTIVE, terminal);
    Path source = Path.of(files.get(0));
    try {
      Model model = loader.load(source).model();
      terminal.interruption().guard(true);
      write(model, Path.of(files.get(1)));
      return ExitCode.SUCCESS;
    } catch (IOException | RuntimeException | VirtualMachineError e) {
      return terminal.report(e, source).code();
    }
  }

  private static void write(Model model, Path target) {
    try {
      Nl.write(model, target);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
