import { type Page, expect } from "@playwright/test";
import { type Student, test } from "./student.ts";

/** For each operand and then the result, the texts that are marked. */
function marked(page: Page, mark = "lit") {
  return page
    .locator(".stepper figure")
    .evaluateAll(
      (figures, mark) =>
        figures.map((own) =>
          [...own.querySelectorAll(`text.${mark}`)].map((it) => it.textContent).join(" "),
        ),
      mark,
    );
}

async function goTo(student: Student, words: string) {
  const step = student.page.getByLabel("This step");
  for (let left = 50; left > 0 && !(await step.innerText()).includes(words); left--) {
    await student.press("Next");
  }
  await expect(step).toContainText(words);
}

test("CrossPA grows beside its operands", async ({ student, page }) => {
  await student.visit("3-cross-products");
  await student.press("Steps");
  await page.getByLabel("Construction").selectOption("CrossPA");
  await student.press("Start");
  const result = page.locator(".stepper figure").last();
  await expect(result.locator("text:visible")).toHaveText(["0", "(0, 0)"]);
  await student.press("Next");
  expect(await marked(page)).toEqual(["0 1 a/2", "0 1 x/3", "0 (0, 0) 1 (1, 1) a:x/6"]);
  await goTo(student, "ε:y");
  expect(await marked(page)).toEqual(["1", "1 2 y", "1 (1, 1) 2 (⊥, 2) ε:y"]);
  await student.press("Back");
  await expect(result.getByText("ε:y")).toBeHidden();
});

test("a filter's refusals are shown, and dead states only at the end", async ({
  student,
  page,
}) => {
  await student.visit("4-filters");
  await page.locator('[data-command*="--filter symmetric --explain"]').click();
  await goTo(student, "refused by the filter: T2 ε:x");
  expect(await marked(page, "refused")).toEqual(["1", "0 1 ε:x", "2 (1, 0; T2 stayed)"]);
  const dead = page.locator(".stepper text:visible", { hasText: "dead" });
  await expect(dead).toHaveCount(0);
  await goTo(student, "States: 4");
  await expect(dead).toHaveCount(2);
});

test("3-way composition marks the one loop that the middle operand takes", async ({
  student,
  page,
}) => {
  await student.visit("5-n-way-composition");
  await page.locator('[data-command*="--explain"]').click();
  await goTo(student, "from T1 a with T2 a:ε");
  expect((await marked(page)).slice(0, 3)).toEqual(["0 1 a", "0 a:ε/1", "0"]);
});

test("auto-intersection shows its leftovers, also where it is cut", async ({ student, page }) => {
  await student.visit("6-auto-intersection");
  await page.locator('[data-command*="example-1.txt --on 1,3 --explain"]').click();
  await goTo(student, "b:y:a → 2");
  expect(await marked(page)).toEqual(["1 b:y:a", "1 (1, ⟨a, ε⟩, 1) 2 (1, ⟨b, ε⟩, 1) b:y:a"]);

  await student.visit("7-undecidability");
  await page.locator('[data-command*="example-3-result"]').click();
  await goTo(student, "3), cut");
  await expect(student.results).toContainText("not proved exact");
});

test("Intersect2's second stage has the first one's result for its operand", async ({
  student,
  page,
}) => {
  await student.visit("8-intersection");
  await page.locator('[data-command*="intersect2"]').click();
  await page.getByLabel("Stage").selectOption("Auto-intersection on tapes 2 and 4");
  await student.press("Next");
  expect((await marked(page))[0]).toBe("0 1 a:x:a:ε");
});
