package dev.tiller.internal.format.nl;

import static dev.tiller.internal.format.io.BadInputException.NO_LINE;
import static dev.tiller.internal.format.nl.ExpressionReader.ABSENT;

import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.internal.model.expression.Entries;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.internal.model.expression.NominalSizes;
import dev.tiller.internal.model.imported.Libraries;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.Sense;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Reads the segments of a .nl file, in whatever order they come. */
final class NlReader {
  private static final int SUFFIX_TARGET = 3;
  private static final int SUFFIX_IS_REAL = 4;
  private static final char UNDECODED = 0xFFFD;

  private final NlHeader header;
  private final Tokens in;
  private final NlFile file;
  private final ModelData model;
  private final Refusals refusals = new Refusals();
  private final int[] variableNodes;
  private final Imports imports;
  private final ExpressionReader expressions;
  private final Rows constraints;
  private final Rows objectives;
  private final BitSet maximized = new BitSet();
  private final double[] rowLowers;
  private final double[] rowUppers;

  /** The suffix scaling_factor on variables, constraints and objectives; empty where absent. */
  private final double[][] scalingFactors = {{}, {}, {}, {}};

  private boolean hasRowBounds;
  private boolean hasVariableBounds;

  /** The constraints or the objectives, each an expression plus linear terms. */
  private static final class Rows {
    final String kind;
    final int[] nonlinear;
    final int[] linear;
    long linearEntries;

    Rows(String kind, int count) {
      this.kind = kind;
      nonlinear = absentNodes(count);
      linear = absentNodes(count);
    }
  }

  private NlReader(NlHeader header, Tokens in, Libraries libraries) {
    this.header = header;
    this.in = in;
    file = new NlFile(header);
    model = ModelAccess.data(file.model);
    variableNodes = absentNodes(header.variables() + header.definedVariables());
    for (int j = 0; j < header.variables(); j++) {
      variableNodes[j] = model.variables().node(model.addVariable());
    }
    imports = new Imports(header.functions(), libraries);
    expressions = new ExpressionReader(in, model.graph(), variableNodes, imports);
    constraints = new Rows("constraint", header.constraints());
    objectives = new Rows("objective", header.objectives());
    rowLowers = new double[header.constraints()];
    rowUppers = new double[header.constraints()];
  }

  static NlFile read(
      NlHeader header,
      Tokens in,
      Names names,
      int objective,
      boolean relaxesIntegers,
      Libraries libraries) {
    if (header.leastBodySize() > in.remaining()) {
      throw in.malformed(
          "the header declares more than the remaining "
              + in.remaining()
              + " bytes can hold; the file is truncated or its header is wrong");
    }
    if (header.variables() == 0) {
      throw BadInputException.unsupported(NO_LINE, "the model has no variables");
    }
    var reader = new NlReader(header, in, libraries);
    try {
      reader.applyNames(names);
      reader.refusals.checkHeader(header, reader.model.variables(), relaxesIntegers);
      reader.readSegments();
      reader.checkComplete();
      reader.assemble(objective);
    } catch (InvalidProblemException e) {
      throw in.malformed(String.valueOf(e.getMessage()));
    }
    return reader.file;
  }

  private void applyNames(Names names) {
    int rowExtras = header.logicalConstraints() + header.objectives();
    name(model.variables(), header.variables(), header.definedVariables(), names.columns(), "col");
    name(model.constraints(), header.constraints(), rowExtras, names.rows(), "row");
  }

  /** Names of another length belong to an earlier model with this stub, and would mislead. */
  private void name(Entries entries, int count, int extras, List<String> names, String extension) {
    if (names.size() >= count && names.size() - count <= extras) {
      entries.setNames(0, count, names::get);
      if (String.join("", names).indexOf(UNDECODED) >= 0) {
        file.warnings.add("the ." + extension + " file is not UTF-8, so some names are garbled");
      }
    } else if (!names.isEmpty()) {
      file.warnings.add(
          "the ." + extension + " file is ignored: it has " + names.size() + " names for " + count);
    }
  }

  /** Functions and suffixes come first, so one refusal can give all its reasons. */
  private void readSegments() {
    for (int letter = in.letter(); letter != Tokens.END; letter = in.letter()) {
      if (letter != 'F' && letter != 'S') {
        refusals.throwIfAny();
      }
      switch (letter) {
        case 'F' -> imports.readDeclaration(in, refusals);
        case 'S' -> readSuffix();
        case 'V' -> readDefinedVariable();
        case 'C' -> readConstraint();
        case 'O' -> readObjective();
        case 'd' -> readDuals();
        case 'x' -> readStart();
        case 'r' -> readRowBounds();
        case 'b' -> readVariableBounds();
        case 'k', 'K' -> skipColumnCounts();
        case 'J' -> readLinearPart(constraints);
        case 'G' -> readLinearPart(objectives);
        case 'L' -> throw in.unsupported("logical constraints are not supported");
        default -> throw in.malformed("expected a segment, found " + Tokens.show(letter));
      }
    }
    refusals.throwIfAny();
  }

  private void readSuffix() {
    int kind = in.integer();
    int count = in.count("suffix values");
    String name = in.name();
    in.endLine();
    int[] sizes = {header.variables(), header.constraints(), header.objectives(), 1};
    int target = kind & SUFFIX_TARGET;
    int size = sizes[target] + (target == 1 ? header.logicalConstraints() : 0);
    boolean sos = target == 0 && (name.equals("sos") || name.equals("sosno"));
    boolean boundDual = target == 0 && (name.equals("ipopt_zL_in") || name.equals("ipopt_zU_in"));
    if (boundDual && file.boundDuals.length == 0) {
      file.boundDuals = new double[size];
    }
    boolean scaling = name.equals(NlFile.SCALING_SUFFIX);
    if (scaling && scalingFactors[target].length == 0) {
      scalingFactors[target] = new double[size];
    }
    for (int k = 0; k < count; k++) {
      int index = in.index(size, "suffix");
      double value = (kind & SUFFIX_IS_REAL) != 0 ? in.anyReal() : in.integer();
      if (boundDual) {
        file.boundDuals[index] = finiteMultiplier(file.boundDuals[index] + value);
      } else if (scaling) {
        scalingFactors[target][index] = value;
      } else if (sos && value != 0) {
        refusals.addSosMember(model.variables().name(index));
      }
      in.endLine();
    }
  }

  private void readDefinedVariable() {
    int index = in.index(variableNodes.length, "defined variable");
    if (variableNodes[index] != ABSENT) {
      throw in.malformed("variable " + index + " is defined twice");
    }
    int termCount = in.count("linear terms");
    in.integer(); // where it is first used
    in.endLine();
    int linear = expressions.linearTerms(termCount, variableNodes.length);
    variableNodes[index] = expressions.plus(expressions.expression(), linear);
  }

  private void readConstraint() {
    int index = newIndex(constraints.nonlinear, constraints.kind);
    in.endLine();
    constraints.nonlinear[index] = expressions.expression();
  }

  private void readObjective() {
    int index = newIndex(objectives.nonlinear, objectives.kind);
    maximized.set(index, in.integer() != 0);
    in.endLine();
    objectives.nonlinear[index] = expressions.expression();
  }

  private void readLinearPart(Rows rows) {
    int index = newIndex(rows.linear, rows.kind);
    int count = in.count("linear terms");
    in.endLine();
    rows.linear[index] = expressions.linearTerms(count, header.variables());
    rows.linearEntries += count;
  }

  private int newIndex(int[] nodes, String kind) {
    int index = in.index(nodes.length, kind);
    if (nodes[index] != ABSENT) {
      throw in.malformed("this segment of " + kind + " " + index + " appears twice");
    }
    return index;
  }

  private void readDuals() {
    int count = in.count("dual values");
    in.endLine();
    if (count > 0 && file.duals.length == 0) {
      file.duals = new double[header.constraints()];
    }
    for (int k = 0; k < count; k++) {
      int index = in.index(header.constraints(), "constraint");
      file.duals[index] = finiteMultiplier(in.anyReal());
      in.endLine();
    }
  }

  private double finiteMultiplier(double value) {
    if (!Double.isFinite(value)) {
      throw in.malformed("a starting multiplier is " + value);
    }
    return value;
  }

  private void readStart() {
    int count = in.count("starting values");
    in.endLine();
    for (int k = 0; k < count; k++) {
      model.setStart(in.index(header.variables(), "variable"), in.anyReal());
      in.endLine();
    }
  }

  private void readRowBounds() {
    requireFirst(hasRowBounds, 'r');
    hasRowBounds = true;
    for (int i = 0; i < header.constraints(); i++) {
      int code = in.letter();
      if (code == '5') {
        readComplementarity(i);
      } else {
        rowLowers[i] = readLower(code);
        rowUppers[i] = readUpper(code, rowLowers[i]);
        if (!Entries.admitsValue(rowLowers[i], rowUppers[i])) {
          Entries rows = model.constraints();
          throw rows.badBounds(rows.name(i), rowLowers[i], rowUppers[i]);
        }
      }
      in.endLine();
    }
  }

  private void readComplementarity(int row) {
    in.integer(); // which of the variable's bounds are finite, as segment b also says
    int variable = in.integer();
    if (variable < 1 || variable > header.variables()) {
      throw in.malformed(
          "complementary variable " + variable + " is not within 1 to " + header.variables());
    }
    file.complementarities.add(row, variable - 1);
  }

  private void readVariableBounds() {
    requireFirst(hasVariableBounds, 'b');
    hasVariableBounds = true;
    for (int j = 0; j < header.variables(); j++) {
      int code = in.letter();
      double lower = readLower(code);
      model.variables().setBounds(j, lower, readUpper(code, lower));
      in.endLine();
    }
  }

  private void requireFirst(boolean seen, char segment) {
    if (seen) {
      throw in.malformed("segment " + segment + " appears twice");
    }
    in.endLine();
  }

  /** The codes are 0 for both bounds, 1 for an upper, 2 for a lower, 3 for none, 4 for equal. */
  private double readLower(int code) {
    return switch (code) {
      case '0', '2', '4' -> in.anyReal();
      case '1', '3' -> Double.NEGATIVE_INFINITY;
      case Tokens.END -> throw in.truncated("a bound");
      default -> throw in.malformed("expected a bound code, found " + Tokens.show(code));
    };
  }

  private double readUpper(int code, double lower) {
    return switch (code) {
      case '0', '1' -> in.anyReal();
      case '4' -> lower;
      default -> Double.POSITIVE_INFINITY;
    };
  }

  private void skipColumnCounts() {
    int count = in.count("column counts");
    in.endLine();
    for (int k = 0; k < count; k++) {
      in.integer();
      in.endLine();
    }
  }

  /** Catches a file that was cut off between two segments. */
  private void checkComplete() {
    checkRows(constraints, header.jacobianEntries());
    checkRows(objectives, header.gradientEntries());
    if (!hasVariableBounds) {
      throw in.malformed("the file ends without the variables' bounds (segment b)");
    }
    if (!hasRowBounds && header.constraints() > 0) {
      throw in.malformed("the file ends without the constraints' bounds (segment r)");
    }
  }

  private void checkRows(Rows rows, int declaredEntries) {
    for (int i = 0; i < rows.nonlinear.length; i++) {
      if (rows.nonlinear[i] == ABSENT) {
        throw in.malformed("the file ends without the expression of " + rows.kind + " " + i);
      }
    }
    if (rows.linearEntries != declaredEntries) {
      throw in.malformed(
          "the file ends after "
              + rows.linearEntries
              + " linear "
              + rows.kind
              + " terms, but its header declares "
              + declaredEntries);
    }
  }

  private void assemble(int objective) {
    if (objective > Math.max(NlFile.FIRST_OBJECTIVE, header.objectives())) {
      throw BadInputException.malformed(
          NO_LINE, "there is no objective " + objective + "; the file has " + header.objectives());
    }
    if (objective > 0 && header.objectives() > 0) {
      Sense sense = maximized.get(objective - 1) ? Sense.MAXIMIZE : Sense.MINIMIZE;
      model.setObjective(sense, body(objectives, objective - 1));
      scaleObjective(scalingFactors[2].length == 0 ? 0 : scalingFactors[2][objective - 1]);
    }
    for (int i = 0; i < header.constraints(); i++) {
      model.addConstraint(body(constraints, i), rowLowers[i], rowUppers[i]);
    }
    scale(model.variables(), scalingFactors[0]);
    scale(model.constraints(), scalingFactors[1]);
    file.complementarities.impose(model);
  }

  /** To Ipopt a negative factor reverses the objective, or means nothing, as its options say. */
  private void scaleObjective(double factor) {
    if (factor < 0) {
      throw BadInputException.unsupported(
          NO_LINE,
          "a negative scaling_factor on the objective is not supported; reverse its sense instead");
    }
    model.setNominalObjective(nominal(factor, "the objective"));
  }

  private void scale(Entries entries, double[] factors) {
    for (int i = 0; i < factors.length; i++) {
      if (factors[i] != 0) {
        entries.setNominal(i, nominal(factors[i], entries.name(i)));
      }
    }
  }

  /** A suffix's value 0 means that it has none. */
  private double nominal(double factor, String owner) {
    double size = 1 / Math.abs(factor);
    boolean usable = size > 0 && NominalSizes.admits(size);
    if (!usable && factor != 0) {
      file.warnings.add("the scaling_factor of " + owner + " is ignored: it is " + factor);
    }
    return usable ? size : 0;
  }

  private int body(Rows rows, int index) {
    return expressions.plus(rows.nonlinear[index], rows.linear[index]);
  }

  private static int[] absentNodes(int count) {
    int[] nodes = new int[count];
    Arrays.fill(nodes, ABSENT);
    return nodes;
  }
}
