// Expectation-maximization for a one-state edit model, as one would write it by hand: a table of
// probabilities, and a forward and a backward grid of plain doubles for each entry.
//
// Usage: train ROUNDS. It reads a word, a tab and its phones on each line, begins with all steps
// equally likely, and prints the log-likelihood of each round.

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SYMBOLS = 128, LONGEST = 64, ENTRIES = 200000 };

typedef struct {
  unsigned char letters[LONGEST], phones[LONGEST];
  int letter_count, phone_count;
} Entry;

static Entry entries[ENTRIES];
// Symbol 0 is ε, and the pair of two is the end.
static double probability[SYMBOLS][SYMBOLS], count[SYMBOLS][SYMBOLS];
static unsigned char letter_ids[256], phone_ids[1 << 15];
static int letter_kinds, phone_kinds;

static int read_entries(void) {
  char line[512];
  int size = 0;
  for (; size < ENTRIES && fgets(line, sizeof line, stdin); size++) {
    Entry *entry = &entries[size];
    const unsigned char *at = (const unsigned char *)line;
    for (; *at != '\t'; at++) {
      if (!letter_ids[*at]) letter_ids[*at] = ++letter_kinds;
      entry->letters[++entry->letter_count] = letter_ids[*at];
    }
    while (*at++ != '\n') {
      int key = 0;
      for (; *at > ' '; at++) key = (key << 5 | (*at & 31)) & 0x7fff;
      if (!phone_ids[key]) phone_ids[key] = ++phone_kinds;
      entry->phones[++entry->phone_count] = phone_ids[key];
    }
  }
  return size;
}

// Adds an entry's expected counts, and gives its probability.
static double expect(const Entry *entry) {
  // Each grid has a border of zeros.
  static double forward[LONGEST + 1][LONGEST + 1], backward[LONGEST + 1][LONGEST + 1];
  const int n = entry->letter_count, m = entry->phone_count;
  for (int i = 0; i <= n; i++) {
    const double *row = probability[entry->letters[i]];
    for (int j = 0; j <= m; j++) {
      const int b = entry->phones[j];
      forward[i + 1][j + 1] = i | j ? forward[i][j] * row[b] + forward[i][j + 1] * row[0] +
                                          forward[i + 1][j] * probability[0][b]
                                    : 1;
    }
  }
  const double total = forward[n + 1][m + 1] * probability[0][0];
  for (int j = 0; j <= m + 1; j++) backward[n + 1][j] = 0;
  for (int i = n; i >= 0; i--) {
    const int a = entry->letters[i + 1];
    double dropped = 0;
    backward[i][m + 1] = 0;
    for (int j = m; j >= 0; j--) {
      const int b = entry->phones[j + 1];
      const double before = forward[i + 1][j + 1];
      const double both = probability[a][b] * backward[i + 1][j + 1];
      const double letter = probability[a][0] * backward[i + 1][j];
      const double phone = probability[0][b] * backward[i][j + 1];
      backward[i][j] = i == n && j == m ? probability[0][0] / total : both + letter + phone;
      count[a][b] += before * both;
      count[0][b] += before * phone;
      dropped += before * letter;
    }
    count[a][0] += dropped;
  }
  count[0][0] += 1;
  return total;
}

int main(int argc, char **argv) {
  const int rounds = argc > 1 ? atoi(argv[1]) : 1, size = read_entries();
  for (int a = 0; a <= letter_kinds; a++)
    for (int b = 0; b <= phone_kinds; b++) count[a][b] = 1;
  for (int round = 0; round < rounds; round++) {
    double all = 0, log_likelihood = 0;
    for (int a = 0; a <= letter_kinds; a++)
      for (int b = 0; b <= phone_kinds; b++) all += count[a][b];
    for (int a = 0; a <= letter_kinds; a++)
      for (int b = 0; b <= phone_kinds; b++) probability[a][b] = count[a][b] / all;
    memset(count, 0, sizeof count);
    for (int at = 0; at < size; at++) log_likelihood += log(expect(&entries[at]));
    printf("%f\n", log_likelihood);
  }
  return 0;
}
