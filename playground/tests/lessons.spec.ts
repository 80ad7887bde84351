import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { readCourse } from "../build/course.ts";
import { test } from "./student.ts";

const course = readCourse();

for (const [lesson, files] of Object.entries(course.projects).filter(([name]) => name !== "work")) {
  test(`${lesson}: the commands print what the manual shows`, async ({ student }) => {
    await student.visit(lesson);
    const text = readFileSync(`../docs/lessons/${lesson}.md`, "utf8");
    const blocks = [...text.matchAll(/^```console\n(.*?)^```/gmsu)];
    const commands = blocks.flatMap(([, block = ""]) => block.split(/^\$ /mu).slice(1));
    await expect(student.page.locator("article [data-command]")).toHaveCount(commands.length);
    for (const command of commands) {
      const [line = "", ...printed] = command.split("\n");
      expect(await student.run(line), line).toBe(printed.join("\n"));
    }
  });

  test(`${lesson}: the exercise is checked`, async ({ student, page }) => {
    await student.visit(lesson);
    const exercise = Object.keys(files).find((name) => name in course.answers) ?? "";
    await page.locator(`article [data-file="${exercise}"]`).click();
    await student.press("Check my answer");
    await expect(page.getByLabel("Verdict")).toHaveText(/^Not yet: your machine .*⟨.*⟩/u);
    await student.write(course.answers[exercise] ?? "");
    await expect(page.getByLabel("Verdict")).toBeEmpty();
    await student.press("Check my answer");
    await expect(page.getByLabel("Verdict")).toHaveText(/^Right/u);
  });
}

test("an answer is right by its meaning, and a wrong one gets its tuple", async ({
  student,
  page,
}) => {
  await student.visit("8-intersection");
  await page.locator("article [data-file]").click();
  for (const [text, verdict] of [
    ["regex [a:0 a:x 0:x]* ;", "Right"],
    ["regex [{aa}:{xx}]+ ;", "Not yet: your machine lacks ⟨ε, ε⟩."],
    ["regex [{aa}:{xx}::2]* ;", "gives ⟨aa, xx⟩ the weight 2, and should give it 0."],
    ["regex [{aa}:{xx}]* | b:x ;", "holds ⟨b, x⟩, and should not."],
    ["regex [aa:xx]* ;", "aa is one symbol"],
    ["regex a ;", "tapes should be 2, and is 1"],
    ["regex [ ;", "could not be checked"],
  ] as const) {
    await student.write(text);
    await student.press("Check my answer");
    await expect(page.getByLabel("Verdict")).toContainText(verdict);
  }
  await student.press("Start again");
  await expect(student.editor).toHaveText("regex [a:x]* ;");
});

test("a lesson leads to the reference and back", async ({ student, page }) => {
  await student.visit("1-semirings");
  await page.getByText("Answers", { exact: true }).click();
  await page.getByRole("link", { name: "expression" }).click();
  await expect(page.locator("article h1")).toHaveText("Expressions");
  await student.press("Back to 1. Semirings");
  await page.getByRole("link", { name: "tuples" }).click();
  await expect(page.locator("article h1")).toHaveText("2. Tuples");
});
