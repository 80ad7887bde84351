/** Nothing loses a student's text, or takes it for markup. */

import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { expect } from "@playwright/test";
import { address } from "./chromium.ts";
import { Student, test } from "./student.ts";

/** Counting the ways for a long string takes minutes, and little memory. */
const SLOW = `wmta total --join 'x y z' slow.foma --where x=${"a".repeat(4000)} --where y=${"a".repeat(4000)} --where z=${"b".repeat(4000)}`;

test("work is there after a reload, and in another tab", async ({ student, page, context }) => {
  await student.visit();
  const other = new Student(await context.newPage());
  await other.visit();
  await student.create("mine.foma", "regex {mine} ;");
  await other.create("theirs.foma", "regex {theirs} ;");
  await other.press("mine.foma");
  await expect(other.editor).toHaveText("regex {mine} ;");
  await page.reload();
  expect(await student.run("cat mine.foma theirs.foma")).toBe("regex {mine} ;regex {theirs} ;");
});

test("deleting and overwriting can be undone", async ({ student }) => {
  await student.visit();
  await student.create("mine.txt", "precious");
  await student.press("Delete");
  await student.press("Undo");
  await student.run("echo lost > mine.txt");
  await student.press("Undo");
  expect(await student.run("cat mine.txt")).toBe("precious");

  await student.press("mine.txt");
  await student.press("Delete");
  await student.create("mine.txt", "newer");
  await expect(student.page.getByRole("button", { name: "Undo" })).toHaveCount(0);
});

test("a link carries the files, and replaces nobody's work", async ({ student, page, browser }) => {
  await student.visit();
  await student.write("regex {ñ𝔞} ;");
  await student.run("wmta compile mended.foma -o m.wmta");
  await student.press("Share");
  const link = await page.getByLabel("Link", { exact: true }).inputValue();

  const other = new Student(await (await browser.newContext()).newPage());
  await other.visit();
  await other.write("regex {own} ;");
  await other.page.goto(link);
  await expect(other.page.getByLabel("Project")).toHaveValue(/^shared-/u);
  await other.page.reload();
  expect(await other.run("wmta tuples m.wmta")).toBe("ñ𝔞\t0\n");
  await other.write("changed");
  await other.page.goto(link);
  await expect(other.editor).toHaveText("regex {ñ𝔞} ;");
  await other.press("Delete project");
  await expect(other.page.getByLabel("Project").getByText("From a link")).toHaveCount(1);
  await other.visit("shared-1");
  await expect(other.editor).toHaveText("changed");
  await other.visit();
  await expect(other.editor).toHaveText("regex {own} ;");
});

test("a link of version 1 opens whole", async ({ student, page }) => {
  await page.goto(`${address}#${readFileSync("tests/stored/link-1.txt", "utf8").trim()}`);
  await expect(page.getByLabel("Flags")).toHaveValue("--semiring natural");
  await expect(student.editor).toHaveText("regex {café}::2 ;");
  expect(await student.run("wmta tuples b.txt.gz")).toBe("x\t3\n");
});

test("a database of version 1 opens whole", async ({ student, page }) => {
  await student.visit();
  await page.evaluate(async () => {
    const opening = indexedDB.open("wmta-playground");
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const writing = opening.result.transaction("files-1", "readwrite");
    const store = writing.objectStore("files-1");
    store.put({ content: "regex a::2 ;", flags: "--semiring real" }, ["work", "mended.foma"]);
    store.put({ content: new Uint8Array([104, 105]), flags: "" }, ["work", "bytes"]);
    store.put(null, ["work", "english.twol"]);
    await new Promise((resolve) => (writing.oncomplete = resolve));
  });
  await page.reload();
  await expect(page.getByLabel("Flags")).toHaveValue("--semiring real");
  expect(await student.run("ls")).toBe("mended.foma\nenglish.lexc\nbytes\n");
  expect(await student.run("cat mended.foma bytes")).toBe("regex a::2 ;hi");
});

test("a bad link is refused", async ({ student, page }) => {
  const link = (json: string) => "link1=" + deflateSync(json).toString("base64url");
  const file = { name: "a.txt", flags: "", text: "a" };
  for (const fragment of [
    link(JSON.stringify([file])).slice(0, -9),
    link(JSON.stringify([{ ...file, name: "-o" }])),
    link(JSON.stringify([{ ...file, text: 5 }])),
    link(JSON.stringify([{ ...file, text: "a".repeat(50e6) }])),
    link("null"),
  ]) {
    await page.goto(`${address}#${fragment}`);
    await expect(page.getByText("This link is damaged")).toBeVisible();
    await student.press("Close");
  }
});

test("markup in names, symbols and files stays text", async ({ student, page }) => {
  const markup = "<img/src=x/onerror=alert(1)>";
  await student.visit();
  await student.create(`${markup}.txt`, `# wmta tapes=2\n0 1 ${markup} </svg><b>\n1`);
  await expect(page.locator(".tuples td")).toHaveText([markup, "</svg><b>", "0"]);
  await expect(page.locator(".frame text").last()).toContainText("</svg><b>");
  await student.run(`wmta cross '${markup}.txt' '${markup}.txt' --explain`);
  await student.press("Step through");
  await student.press("Next");
  await expect(page.getByLabel("This step")).toContainText("<img/src");
  await expect(page.locator("main img, main b")).toHaveCount(0);

  await student.create(
    "own.svg",
    '<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"><script>alert(1)</script></svg>',
  );
  await student.press("Machine");
  await expect(page.locator("img.picture")).toBeVisible();
  await expect(page.locator("main script")).toHaveCount(0);
});

test("a long command is stopped, and typing goes on meanwhile", async ({ student, page }) => {
  await student.visit();
  await student.create("slow.foma", "regex [[a|0]:[a|0]:[b|0]::1]* ;");
  const stopped = student.run(SLOW);
  await expect(page.locator(".stop.busy")).toBeVisible();
  await expect(page.getByLabel("Command", { exact: true })).toHaveValue("");
  await page.waitForTimeout(1000);
  await student.write("regex [ ;");
  await expect(page.locator(".cm-lintRange-error")).toBeVisible();
  await student.press("Stop");
  expect(await stopped).toBe("error: stopped\n");
  expect(await student.run("wmta compile -e a | wmta tuples -")).toBe("a\t0\n");
});

test("a machine that explodes meets a limit, and deep brackets fit the stack", async ({
  student,
  page,
}) => {
  await student.visit();
  await expect(page.locator(".summary")).toBeVisible();
  await student.write("regex ~[?* a ?^40] ;");
  await expect(page.locator(".stale[inert] .summary")).toBeAttached();
  await expect(student.results.locator(".error")).toContainText("needs more than", {
    timeout: 100_000,
  });
  await student.write(`regex ${"[".repeat(199)}a${"]".repeat(199)} ;`);
  await expect(page.locator(".tuples td")).toHaveText(["a", "0"]);
});

test("another project stops a command, and does not show its result", async ({ student, page }) => {
  await student.visit();
  await student.write("regex ~[?* a ?^40] ;");
  await student.press("Look up");
  await student.press("Look up");
  await student.visit("2-tuples");
  await expect(page.getByText("is stopped")).toBeVisible();
  await student.press("Look up");
  await expect(page.locator(".stop.busy")).toHaveCount(0);
  await expect(student.results.locator(".command")).toHaveCount(0);
});
