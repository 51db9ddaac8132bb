package dev.tiller.internal.format.sif;

import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.model.Model;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ObjIntConsumer;

/** Decodes a SIF file: bytes to cards, cards to groups, elements and formulas, those to a model. */
public final class SifDecoder {
  private SifDecoder() {}

  /**
   * Returns the model that a file states.
   *
   * @param parameters values for the parameters that the file marks with $-PARAMETER
   * @param warnings receives each warning with its line
   * @throws dev.tiller.internal.format.io.BadInputException if the file is refused
   */
  public static Model decode(
      byte[] file,
      Map<String, ? extends Number> parameters,
      Budget budget,
      ObjIntConsumer<String> warnings) {
    Deck deck = Deck.read(file, budget);
    Structure structure = DataPart.run(deck.data(), parameters, budget, warnings);
    Map<FunctionType, Formula> formulas = new HashMap<>();
    formulas.putAll(FunctionPart.read(deck.elements(), structure.elementTypes, budget));
    formulas.putAll(FunctionPart.read(deck.groups(), structure.groupTypes, budget));
    var model = new Model();
    new Assembler(structure, formulas, ModelAccess.data(model)).assemble();
    return model;
  }
}
