// The word that is fewest edits from some strings, by the textbook's table for every word and string.
//
// Its argument is a word list. It reads rows of strings, with tabs between, and prints each row's least cost.

#include <stdio.h>
#include <string.h>

enum { LONGEST = 256, MOST_WORDS = 1 << 20, MOST_STRINGS = 16 };

static int distance(const char *word, const char *text, int length) {
  int column[LONGEST];
  for (int at = 0; at <= length; at++) column[at] = at;
  for (; *word; word++) {
    int diagonal = column[0]++;
    for (int at = 1; at <= length; at++) {
      const int gap = 1 + (column[at] < column[at - 1] ? column[at] : column[at - 1]);
      const int pair = diagonal + (*word != text[at - 1]);
      diagonal = column[at];
      column[at] = pair < gap ? pair : gap;
    }
  }
  return column[length];
}

int main(int count, char **arguments) {
  static char letters[1 << 24], *words[MOST_WORDS], row[LONGEST];
  FILE *list = count == 2 ? fopen(arguments[1], "r") : NULL;
  if (!list || !fread(letters, 1, sizeof letters - 1, list)) return 1;
  int known = 0;
  for (char *word = strtok(letters, "\n"); word && known < MOST_WORDS; word = strtok(NULL, "\n")) words[known++] = word;

  while (fgets(row, sizeof row, stdin)) {
    char *texts[MOST_STRINGS];
    int lengths[MOST_STRINGS], strings = 0, least = 1 << 30;
    for (char *text = strtok(row, "\t\n"); text && strings < MOST_STRINGS; text = strtok(NULL, "\t\n")) {
      texts[strings] = text;
      lengths[strings++] = strlen(text);
    }
    for (int word = 0; word < known; word++) {
      int sum = 0;
      for (int at = 0; at < strings; at++) sum += distance(words[word], texts[at], lengths[at]);
      if (sum < least) least = sum;
    }
    printf("%d\n", least);
  }
}
