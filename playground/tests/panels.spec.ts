import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { test } from "./student.ts";

test("a mistake is underlined while it is typed, in each notation", async ({ student, page }) => {
  await student.visit();
  const underlined = page.locator(".cm-lintRange-error");
  for (const [name, text, place] of [
    ["a.foma", "define A 𝔞 ;\nregex 𝔞 A ] ;", "]"],
    ["b.lexc", "LEXICON Root\ncat # ;\ndog #", "dog #"],
    ["c.foma", "regex a ;\nread lexc b.lexc", "read lexc b.lexc"],
    ["d.twol", 'Alphabet a b ;\nRules\n"r" a:b <=> _ ] ;', "]"],
    ["e.txt", "# wmta tapes=1\n0 1 a\n1 2 b c d", "1 2 b c d"],
  ] as const) {
    await student.create(name, text);
    await expect.poll(async () => (await underlined.allTextContents()).join(""), name).toBe(place);
  }
  await student.write("# wmta tapes=1\n0 1 a 2\n1");
  await expect(underlined).toHaveCount(0);
  await expect(page.locator(".tuples td")).toHaveText(["a", "2"]);
});

test("flags count, and a machine without a best tuple lists its short ones", async ({
  student,
  page,
}) => {
  await student.visit();
  await student.create("a.foma", "regex [a::2]* ;");
  await page.getByLabel("Flags").fill("--semiring natural");
  await expect(page.locator(".tuples tbody tr").first()).toHaveText("aaaa16");
});

test("words are looked up in both directions, with their stages", async ({ student, page }) => {
  await student.visit();
  await student.press("Look up");
  await page.getByLabel("Words for").fill("cities, foxs");
  await student.results.getByLabel("From").selectOption("last");
  await student.press("Look up");
  await expect(page.locator(".printed")).toContainText(/city\+N\+Pl.*YToI +citi\^s.*lost at/su);

  await student.press("english.lexc");
  await student.results.getByLabel("Two-level rules").selectOption("english.twol");
  await student.results.getByLabel("From").selectOption("first");
  await page.getByLabel("Show the stages").uncheck();
  await page.getByLabel("Words for").fill("try+V+Past, -o");
  await student.press("Look up");
  await expect(page.locator(".printed")).toHaveText("try+V+Past\ttried\t0\n-o\t(none)\n");
});

test("a join is built, searched, stepped through and kept", async ({ student, page }) => {
  await student.visit("9-cascades");
  await student.press("Join");
  await page.getByLabel("Pattern").fill("en fr, fr de -> de");
  await page.getByLabel("en =").fill("her book");
  await student.press("Best tuples");
  await expect(page.locator(".tuples td")).toHaveText(["ihr Buch", "0", "sein Buch", "0"]);
  await student.press("Build");
  await student.press("Keep as a file");
  await expect(student.editor).toContainText("Buch");
  await student.press("Step through");
  await expect(page.locator(".stepper figcaption span")).toHaveText(["T1", "T2", "Result"]);
});

test("a drawing pans and zooms", async ({ student, page }) => {
  await student.visit("1-semirings");
  const [frame, circle] = [page.locator(".frame"), page.locator(".frame circle").first()];
  const box = async () => (await circle.boundingBox()) ?? { x: NaN, width: NaN };
  const before = await box();
  await frame.hover();
  await page.mouse.down();
  await page.mouse.move(900, 700);
  await page.mouse.up();
  await expect.poll(async () => Math.abs((await box()).x - before.x)).toBeGreaterThan(20);
  await frame.press("+");
  await expect.poll(async () => (await box()).width).toBeGreaterThan(1.2 * before.width);
});

test("a downloaded machine opens again, and so does a file from Windows", async ({
  student,
  page,
}) => {
  await student.visit();
  await page.getByLabel("Format").selectOption("hfst");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    student.press("Download machine"),
  ]);
  await student.open(download.suggestedFilename(), readFileSync(await download.path()));
  expect(await student.run("wmta equivalent mended.hfst mended.foma")).toBe("equivalent\n");

  await student.open("words.tsv", Buffer.from("\ufeffcafé\tcoffee\r\n", "utf16le"));
  await student.press("Machine");
  await expect(page.locator(".tuples td")).toHaveText(["café", "coffee", "0"]);
});

test("a line has quotes, pipes and redirections", async ({ student }) => {
  await student.visit();
  expect(await student.run(`wmta compile -e 'a | "|"' > m.txt # a comment`)).toBe("");
  expect(await student.run("wmta tuples - < m.txt | cat")).toBe("a\t0\n|\t0\n");
  expect(await student.run("wmta compile -e 'a")).toContain("a quote is not closed");
  expect(await student.run("ls |")).toContain("each side");
  expect(await student.run("wmta tuples --nonsense")).toContain("unexpected argument");
});

test("it works by keyboard alone", async ({ student, page }) => {
  await student.visit("8-intersection");
  const tabTo = async (words: string) => {
    const focused = () =>
      page.evaluate(() => document.activeElement?.ariaLabel ?? document.activeElement?.textContent);
    for (let left = 80; left > 0 && (await focused()) !== words; left--)
      await page.keyboard.press("Tab");
    expect(await focused()).toBe(words);
  };
  await tabTo("shared.foma");
  await page.keyboard.press("Enter");
  await expect(student.editor).toBeFocused();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("regex [a:x a:x]* ;");
  await tabTo("Check my answer");
  await page.keyboard.press("Enter");
  await expect(page.getByLabel("Verdict")).toHaveText(/^Right/u);
  for (const button of ["Steps", "Start"]) {
    await tabTo(button);
    await page.keyboard.press("Enter");
  }
  await expect(page.getByLabel("This step")).toContainText("initial");
});

test("no panel is wider than a phone", async ({ student, page }) => {
  await page.setViewportSize({ width: 340, height: 640 });
  await student.visit("5-n-way-composition");
  await page.locator('[data-command*="--explain"]').click();
  await expect(page.getByLabel("This step")).toBeVisible();
  for (const panel of ["Steps", "Machine", "Join", "Commands", "Look up"]) {
    await student.press(panel);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), panel).toBe(340);
  }
});

test("a join reads its operands with their flags, and tells when it is out of date", async ({
  student,
  page,
}) => {
  await student.visit();
  await student.create("w.txt", "0 1 a b 2\n0 1 a b 3\n1");
  await page.getByLabel("Flags").fill("--semiring natural");
  await student.press("Join");
  await page.getByLabel("Pattern").fill("x y");
  await student.results.getByRole("combobox").selectOption("w.txt");
  await student.press("Best tuples");
  await expect(page.locator(".tuples td")).toHaveText(["a", "b", "5"]);
  await student.write("0");
  await expect(student.results).toContainText("has changed since");
});

test("flags suit rules, and can make a table of any file", async ({ student, page }) => {
  await student.visit();
  await student.press("english.twol");
  await page.getByLabel("Flags").fill("--semiring natural");
  await expect(page.locator(".summary")).toContainText("natural");
  await student.create("words.txt", "cat\n");
  await page.getByLabel("Flags").fill("--table");
  await expect(page.locator(".tuples td")).toHaveText(["cat", "0"]);
  await student.press("Look up");
  await page.getByLabel("Words for").fill("cat");
  await student.press("Look up");
  await expect(page.locator(".printed")).toHaveText("cat\tcat\t0\n");
});
