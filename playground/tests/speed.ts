/** Times some commands in the page, from the click to the answer, against the native program on one thread. */

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { chromium } from "@playwright/test";
import { launchOptions } from "./chromium.ts";
import { Student } from "./student.ts";

const RUNS = 5;
const words = readFileSync("/usr/share/dict/american-english", "utf8");
const stems = words.match(/^[a-z]+$/gmu) ?? [];
const lexicon = `LEXICON Root\n${stems.map((stem) => `${stem} End ;`).join("\n")}\nLEXICON End\n# ;\n+s:^s # ;\n+ing:^ing # ;\n`;
const files = {
  "words.tsv": words,
  "stems.lexc": lexicon,
  "english.foma": `read lexc stems.lexc\ndefine Lexicon ;\n${readFileSync("../bench/grammars/english.foma", "utf8")}`,
  "edits.foma": "regex [? | [?:? | ?:0 | 0:?]::1]* ;",
};
const noisy = "--where x=recieveing --where y=resiving --where z=reseeving";
const WORK = {
  "a word list compiled": "compile --table words.tsv | info -",
  "a morphology compiled": "compile english.foma --to wmta | info -",
  "a determinization with 2¹⁸ states": "compile -e '?* a ?^17' --to wmta | info -",
  "two random machines composed": "compose a.txt b.txt --to wmta | info -",
  "the 200 words nearest to three strings": `best --join 'm, m x, m y, m z -> m' stems.wmta edits.foma edits.foma edits.foma ${noisy} -n 200`,
  "an edit distance of 5,000 letters": `total --join 'x y' edits.foma --where x=${stems.join("").slice(0, 5000)} --where y=${stems.join("").slice(9000, 14000)}`,
};
const PREPARATIONS = [
  "compile --table words.tsv -o stems.wmta",
  "random --states 600 --arcs 3000 --symbols 8 --seed 1 -o a.txt",
  "random --states 600 --arcs 3000 --symbols 8 --seed 2 -o b.txt",
];

const folder = mkdtempSync(join(tmpdir(), "wmta-"));
const lineOf = (work: string) => `wmta ${work.replaceAll(" | ", " | wmta ")}`;
const PATH = `${resolve("../target/release")}:${process.env.PATH ?? ""}`;
const options = { cwd: folder, env: { PATH, RAYON_NUM_THREADS: "1" }, encoding: "utf8" } as const;
const native = (line: string) => execFileSync("sh", ["-c", `(${line}) 2>&1`], options);

async function median(run: () => Promise<number> | number) {
  const times = [];
  for (let left = RUNS; left > 0; left--) times.push(await run());
  return times.sort((a, b) => a - b)[RUNS >> 1] ?? NaN;
}

const browser = await chromium.launch(launchOptions);
const student = new Student(await browser.newPage());
await student.visit();
for (const [name, text] of Object.entries(files)) {
  writeFileSync(join(folder, name), text);
  await student.open(name, Buffer.from(text));
}
for (const line of PREPARATIONS.map(lineOf)) {
  native(line);
  await student.run(line);
}

console.log("| Work | Native, ms | In the page, ms | Ratio |\n|:--|--:|--:|--:|");
for (const [name, work] of Object.entries(WORK)) {
  const line = lineOf(work);
  const [expected, found] = [native(line), await student.run(line)];
  if (expected !== found) throw new Error(`${name}: the page prints\n${found}and not\n${expected}`);
  const own = await median(() => {
    const started = performance.now();
    native(line);
    return performance.now() - started;
  });
  const page = await median(async () => {
    await student.page.getByLabel("Command", { exact: true }).fill(line);
    return student.page.locator(".log").evaluate(
      (log) =>
        new Promise<number>((resolve) => {
          const started = performance.now();
          new MutationObserver(() => resolve(performance.now() - started)).observe(log, {
            childList: true,
          });
          log.parentElement?.querySelector("form")?.requestSubmit();
        }),
    );
  });
  console.log(`| ${name} | ${own.toFixed(0)} | ${page.toFixed(0)} | ${(page / own).toFixed(1)} |`);
}
await browser.close();
rmSync(folder, { recursive: true });
