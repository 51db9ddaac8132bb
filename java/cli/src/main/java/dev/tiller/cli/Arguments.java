package dev.tiller.cli;

import dev.tiller.cli.Command.Flag;
import dev.tiller.internal.support.text.Spelling;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * A command's words, sorted into operands and flags. A flag's value follows a blank or {@code =},
 * and {@code --} ends the flags. A parser library would cost more time than a small solve does.
 */
final class Arguments {
  /** One use of a flag; a switch has an empty value. */
  record Given(Flag flag, String value) {}

  private final Command command;
  private final List<String> operands = new ArrayList<>();
  private final List<Given> given = new ArrayList<>();

  Arguments(Command command, List<String> words) {
    this.command = command;
    for (Iterator<String> rest = words.iterator(); rest.hasNext(); ) {
      String word = rest.next();
      if (word.equals("--")) {
        rest.forEachRemaining(operands::add);
      } else if (word.startsWith("-")) {
        given.add(readFlag(word, rest));
      } else {
        operands.add(word);
      }
    }
  }

  private Given readFlag(String word, Iterator<String> rest) {
    String[] parts = word.split("=", 2);
    Flag flag = find(parts[0]);
    if (flag.value().isEmpty()) {
      if (parts.length == 2) {
        throw new UsageException(flag.name() + " takes no value");
      }
      return new Given(flag, "");
    }
    if (parts.length == 1 && !rest.hasNext()) {
      throw new UsageException(flag.name() + " needs a value: " + flag.name() + " " + flag.value());
    }
    return new Given(flag, parts.length == 2 ? parts[1] : rest.next());
  }

  private Flag find(String name) {
    var names = new ArrayList<String>();
    for (Flag flag : command.flags()) {
      if (flag.name().equals(name)) {
        return flag;
      }
      names.add(flag.name());
    }
    throw new UsageException(
        command.name() + " has no flag " + name + Spelling.suggestion(name, names));
  }

  /** Returns the operands, which must number from {@code least} to {@code most}. */
  List<String> operands(int least, int most) {
    if (operands.size() < least || operands.size() > most) {
      String fault = operands.size() < least ? "too few" : "too many";
      throw new UsageException(fault + " arguments; usage: tiller " + command.synopsis());
    }
    return operands;
  }

  /** Returns every use of a flag, in order. */
  List<Given> given() {
    return given;
  }

  boolean has(Flag flag) {
    return !values(flag).isEmpty();
  }

  List<String> values(Flag flag) {
    var values = new ArrayList<String>();
    for (Given use : given) {
      if (use.flag().name().equals(flag.name())) {
        values.add(use.value());
      }
    }
    return values;
  }
}
