#include "matrix.h"

enum { NO_ENTRY = -1 };

/* Lists the entries below the diagonal. Leaves in `moved` where the structure's slots went. */
static void lay_out(Matrix *matrix, const LdlStructure *structure, int32_t *moved) {
  const Tree *tree = matrix->tree;
  int32_t order = matrix->order, count = 0;
  for (const Node *node = tree->nodes; node < tree->nodes + tree->front_count; node++) {
    const int32_t *rows = tree->rows + node->row_start;
    for (int32_t j = node->first_column; j < node->first_column + node->pivots; j++) {
      matrix->column_start[j] = count;
      moved[structure->column_start[j]] = j;
      for (int32_t s = structure->column_start[j] + 1; s < structure->column_start[j + 1]; s++) {
        moved[s] = order + count;
        matrix->row[count] = rows[structure->slot_index[s]];
        matrix->column[count++] = j;
      }
    }
  }
  matrix->column_start[order] = count;
}

static void find_sources(Matrix *matrix, const LdlStructure *structure, const int32_t *moved) {
  for (int32_t s = 0; s < matrix->order + matrix->below_count; s++) matrix->source[s] = NO_ENTRY;
  for (int32_t i = 0; i < matrix->order; i++) matrix->second_source[i] = NO_ENTRY;
  for (int32_t k = 0; k < structure->entry_count; k++) {
    int32_t slot = moved[structure->entry_slot[k]];
    if (matrix->source[slot] == NO_ENTRY) {
      matrix->source[slot] = k;
    } else if (slot < matrix->order && matrix->second_source[slot] == NO_ENTRY) {
      matrix->second_source[slot] = k;
    } else {
      matrix->duplicates[matrix->duplicate_count++] = (Duplicate){slot, k};
    }
  }
}

bool matrix_create(Matrix *matrix, const LdlStructure *structure, const Tree *tree, Arena *arena) {
  int32_t order = structure->order, slots = structure->column_start[order];
  *matrix = (Matrix){.order = order, .tree = tree, .below_count = slots - order};
  bool complete = (matrix->source = ARENA_ARRAY(arena, int32_t, slots)) &&
                  (matrix->second_source = ARENA_ARRAY(arena, int32_t, order)) &&
                  (matrix->diagonal = ARENA_ARRAY(arena, double, slots)) &&
                  (matrix->column_start = ARENA_ARRAY(arena, int32_t, order + 1)) &&
                  (matrix->row = ARENA_ARRAY(arena, int32_t, slots - order)) &&
                  (matrix->column = ARENA_ARRAY(arena, int32_t, slots - order)) &&
                  (matrix->power = ARENA_ARRAY(arena, int16_t, order + tree->alias_count)) &&
                  (matrix->duplicates =
                       ARENA_ARRAY(arena, Duplicate, structure->entry_count - matrix->below_count));
  if (!complete) return false;
  matrix->below = matrix->diagonal + order;
  int32_t *moved = (int32_t *)(void *)matrix->diagonal; /* which has no values yet */
  lay_out(matrix, structure, moved);
  find_sources(matrix, structure, moved);
  arena_release(arena, matrix->duplicates + matrix->duplicate_count);
  return true;
}

typedef struct {
  const Matrix *matrix;
  const double *values;
} Loading;

static int64_t load_slots(const void *context, Span span) {
  const Matrix *matrix = ((const Loading *)context)->matrix;
  const double *values = ((const Loading *)context)->values;
  double *restrict slots = matrix->diagonal;
  const int32_t *source = matrix->source, *second = matrix->second_source;
  int32_t s = span.begin;
  for (int32_t end = span.end < matrix->order ? span.end : matrix->order; s < end; s++) {
    ask_ahead(values, source, s, end);
    ask_ahead(values, second, s, end);
    slots[s] = (source[s] == NO_ENTRY ? 0 : values[source[s]]) +
               (second[s] == NO_ENTRY ? 0 : values[second[s]]);
  }
  for (; s < span.end; s++) {
    ask_ahead(values, source, s, span.end);
    slots[s] = values[source[s]];
  }
  return 0;
}

void matrix_set_values(Matrix *matrix, Pool *pool, const double *values) {
  pass_evenly(pool, matrix->tree, matrix->order + matrix->below_count, load_slots,
              &(Loading){matrix, values});
  for (int32_t k = 0; k < matrix->duplicate_count; k++) {
    matrix->diagonal[matrix->duplicates[k].slot] += values[matrix->duplicates[k].entry];
  }
}
