package dev.tiller.internal.format.nl;

import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.internal.format.io.InputFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * The names in a model's .col and .row files, one a line; an empty list where there is no file.
 *
 * @param columns the variables
 * @param rows the constraints, and then the objectives
 */
public record Names(List<String> columns, List<String> rows) {
  public static final Names NONE = new Names(List.of(), List.of());

  /** Reads the names beside a .nl file. */
  public static Names beside(Path model) throws IOException {
    return new Names(read(model, ".col"), read(model, ".row"));
  }

  private static List<String> read(Path model, String extension) throws IOException {
    String capitals = extension.toUpperCase(Locale.ROOT);
    for (String ending : List.of(extension, capitals, extension + ".gz", capitals + ".gz")) {
      Path file = NlFile.sibling(model, ending);
      if (Files.isRegularFile(file)) {
        try {
          return parse(InputFiles.read(file));
        } catch (BadInputException e) {
          throw new FileSystemException(file.toString(), null, e.getMessage());
        }
      }
    }
    return List.of();
  }

  /** Returns the names in the content of one file. */
  public static List<String> parse(byte[] bytes) {
    var names = new ArrayList<String>();
    int start = 0;
    for (int i = 0; i <= bytes.length; i++) {
      if (i == bytes.length || bytes[i] == '\n' || bytes[i] == '\r') {
        String name = new String(bytes, start, i - start, StandardCharsets.UTF_8).strip();
        if (!name.isEmpty()) {
          names.add(name);
        }
        start = i + 1;
      }
    }
    return names;
  }
}
