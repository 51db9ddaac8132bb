package dev.tiller.bench.source;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The names that MATPOWER's functions {@code idx_bus} and its siblings give to columns. */
final class MatpowerConstants {
  record Constant(String name, int value) {}

  /** Each function's results in order. A name without a value has the next one. */
  static final Map<String, List<Constant>> BY_FUNCTION =
      Map.of(
          "idx_bus",
          numbered(
              """
              PQ PV REF NONE BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN
              LAM_P LAM_Q MU_VMAX MU_VMIN"""),
          "idx_brch",
          numbered(
              """
              F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF=14 QF PT QT
              MU_SF MU_ST ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX"""),
          "idx_gen",
          numbered(
              """
              GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX
              MU_QMIN PC1=11 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"""),
          "idx_cost",
          numbered("PW_LINEAR POLYNOMIAL MODEL=1 STARTUP SHUTDOWN NCOST COST"));

  private MatpowerConstants() {}

  private static List<Constant> numbered(String names) {
    var constants = new ArrayList<Constant>();
    int value = 0;
    for (String word : names.split("\\s+", -1)) {
      String[] parts = word.split("=", 2);
      value = parts.length > 1 ? Integer.parseInt(parts[1]) : value + 1;
      constants.add(new Constant(parts[0], value));
    }
    return List.copyOf(constants);
  }
}
