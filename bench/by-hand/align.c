// The dynamic program for three strings, as one would write it by hand: integer costs, two planes of
// them, and a byte a cell for the way back. A column costs 1 for each pair of entries that differ.
//
// It reads three strings a line, with tabs between, and prints them with their steps and their cost.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FAR = 1 << 28 };

#define TRY(step, cost)            \
  do {                             \
    const int sum = (cost);        \
    if (sum < best) {              \
      best = sum;                  \
      way = (step);                \
    }                              \
  } while (0)

// Each plane has a border of FAR before its first row and its first column.
static int fill(const char *const text[3], const int length[3], int *planes, unsigned char *ways) {
  const int width = length[2] + 2, area = (length[1] + 2) * width;
  int *now = planes, *before = planes + area;
  for (int at = 0; at < 2 * area; at++) planes[at] = FAR;
  for (int i = 0; i <= length[0]; i++) {
    int *const oldest = before;
    before = now;
    now = oldest;
    const char a = i ? text[0][i - 1] : 0;
    for (int j = 0; j <= length[1]; j++) {
      const char b = j ? text[1][j - 1] : 0;
      const int ab = a != b;
      int *const row = now + (j + 1) * width + 1;
      const int *const above = row - width, *const behind = before + (j + 1) * width + 1;
      const int *const both = behind - width;
      for (int k = 0; k <= length[2]; k++) {
        const char c = k ? text[2][k - 1] : 0;
        const int ac = a != c, bc = b != c;
        int best = i | j | k ? FAR : 0, way = 0;
        TRY(7, both[k - 1] + ab + ac + bc);
        TRY(6, both[k] + ab + 2);
        TRY(5, behind[k - 1] + ac + 2);
        TRY(3, above[k - 1] + bc + 2);
        TRY(4, behind[k] + 2);
        TRY(2, above[k] + 2);
        TRY(1, row[k - 1] + 2);
        row[k] = best;
        *ways++ = way;
      }
    }
  }
  return now[area - 1];
}

static void align(const char *const text[3]) {
  static const char *const names[] = {"", "--x ", "-x- ", "-xx ", "x-- ", "x-x ", "xx- ", "xxx "};
  const int length[3] = {strlen(text[0]), strlen(text[1]), strlen(text[2])};
  const size_t row = length[2] + 1, plane = (length[1] + 1) * row, cells = (length[0] + 1) * plane;
  const size_t longest = 4 * (length[0] + length[1] + length[2]);
  int *const planes = malloc(2 * (length[1] + 2) * (length[2] + 2) * sizeof(int));
  unsigned char *const ways = malloc(cells);
  char *const steps = malloc(longest + 1);
  if (!planes || !ways || !steps) exit(1);

  const int cost = fill(text, length, planes, ways);
  char *first = steps + longest;
  *first = 0;
  for (size_t cell = cells - 1; cell > 0;) {
    const int way = ways[cell];
    memcpy(first -= 4, names[way], 4);
    cell -= (way >> 2) * plane + (way >> 1 & 1) * row + (way & 1);
  }
  printf("%s\t%s\t%s\t%s\t%d\n", text[0], text[1], text[2], first, cost);
  free(planes);
  free(ways);
  free(steps);
}

int main(void) {
  char *line = NULL;
  for (size_t size = 0; getline(&line, &size, stdin) > 0;) {
    char *rest = line;
    const char *text[3];
    for (int at = 0; at < 3; at++) {
      if (!(text[at] = strsep(&rest, "\t\n"))) return 1;
    }
    align(text);
  }
}
