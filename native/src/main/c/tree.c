#include "tree.h"

static uint32_t bit(int32_t index) { return index < 32 ? 1u << index : 0; }

static void describe_front(Tree *tree, const LdlStructure *structure, int32_t front) {
  int32_t first = structure->first_column[front], start = structure->update_start[front];
  Node *node = &tree->nodes[front];
  *node = (Node){.first_column = first,
                 .pivots = structure->first_column[front + 1] - first,
                 .updates = structure->update_start[front + 1] - start,
                 .first_child = NO_FRONT,
                 .next_sibling = NO_FRONT,
                 .row_start = (int64_t)first + start};
  int32_t *rows = tree->rows + node->row_start;
  for (int32_t j = 0; j < node->pivots; j++) {
    int32_t column = rows[j] = first + j;
    for (int32_t s = structure->column_start[column] + 1; s < structure->column_start[column + 1];
         s++) {
      tree->front_row[s - column - 1] = (uint16_t)structure->slot_index[s];
    }
  }
  for (int32_t i = 0; i < node->updates; i++) {
    int32_t index = structure->parent_index[start + i];
    rows[node->pivots + i] = structure->update_rows[start + i];
    parent_indices(tree, node)[i] = (uint16_t)index;
    node->parent_rows |= bit(index);
  }
  if (node->pivots + node->updates > tree->largest_front) {
    tree->largest_front = node->pivots + node->updates;
  }
}

bool tree_create(Tree *tree, const LdlStructure *structure, Arena *arena) {
  int32_t count = structure->front_count, order = structure->order;
  int64_t row_count = (int64_t)order + structure->update_start[count];
  *tree = (Tree){.front_count = count};
  tree->nodes = ARENA_ARRAY(arena, Node, count);
  tree->rows = ARENA_ARRAY(arena, int32_t, row_count);
  tree->parent_index = ARENA_ARRAY(arena, uint16_t, row_count - order);
  tree->front_row = ARENA_ARRAY(arena, uint16_t, structure->column_start[order] - order);
  tree->most_negative = ARENA_ARRAY(arena, int32_t, count);
  if (!tree->most_negative || !tree->nodes || !tree->rows || !tree->parent_index ||
      !tree->front_row)
    return false;
  for (int32_t front = count - 1; front >= 0; front--) {
    describe_front(tree, structure, front);
    tree->most_negative[front] = structure->most_negative[front];
    if (structure->parent[front] != NO_FRONT) {
      Node *node = &tree->nodes[front], *parent = &tree->nodes[structure->parent[front]];
      node->next_sibling = parent->first_child;
      parent->first_child = front;
      node->destination = parent->destination == EVEN_STACK ? ODD_STACK : EVEN_STACK;
    }
  }
  return true;
}
