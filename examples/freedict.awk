# From a FreeDict dictionary to a TSV of single lower-case words.
# An entry is a line "headword /pronunciation/", and then lines of translations.
/ \/.*\// { headword = $0; sub(/ \/.*/, "", headword); next }
headword ~ /^[a-z]+$/ {
    sub(/^[0-9]+\. /, "")
    count = split($0, translations, /[,;] */)
    for (i = 1; i <= count; i++)
        if (translations[i] ~ /^[a-z]+$/) print headword "\t" translations[i]
}
