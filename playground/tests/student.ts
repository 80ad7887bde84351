/** What a student does in the page. */

import { type Page, test as base, expect } from "@playwright/test";
import { address } from "./chromium.ts";

export class Student {
  constructor(readonly page: Page) {}

  get editor() {
    return this.page.locator(".cm-content");
  }

  get results() {
    return this.page.getByRole("region", { name: "Results" });
  }

  async visit(project = "work") {
    await this.page.goto(`${address}#${project}`);
    await expect(this.page.getByLabel("Project")).toHaveValue(project);
  }

  async press(name: string) {
    await this.page.getByRole("button", { name, exact: true }).last().click();
  }

  async write(text: string) {
    await this.editor.click();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  async create(name: string, text: string) {
    await this.press("New file");
    await this.page.getByLabel("The new file's name").fill(name);
    await this.press("OK");
    await expect(this.page.getByLabel(`The text of ${name}`)).toBeVisible();
    await this.write(text);
  }

  async open(name: string, buffer: Buffer) {
    const file = { name, buffer, mimeType: "application/octet-stream" };
    await this.page.locator("input[type=file]").setInputFiles(file);
    await expect(this.page.getByRole("button", { name, exact: true })).toBeVisible();
  }

  /** Runs a line in the panel of commands, and gives its notes and its output. */
  async run(line: string) {
    await this.press("Commands");
    await this.page
      .locator(".log li")
      .evaluateAll((all) => all.map((li) => li.classList.add("old")));
    await this.page.getByLabel("Command", { exact: true }).fill(line);
    await this.page.keyboard.press("Enter");
    const entry = this.page.locator(".log li:not(.old)");
    await entry.waitFor({ timeout: 100_000 });
    return (await entry.locator(".messages pre, .printed").allTextContents()).join("");
  }
}

/** A test also fails if the page throws, breaks its content policy, opens a dialog or asks the network. */
export const test = base.extend<{ student: Student }>({
  student: async ({ page }, use) => {
    const problems: string[] = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on(
      "request",
      (request) => /^(http|ws)/u.test(request.url()) && problems.push(request.url()),
    );
    page.on("dialog", (dialog) => {
      if (dialog.type() !== "beforeunload") problems.push(dialog.message());
      void dialog.accept();
    });
    await use(new Student(page));
    expect(problems).toEqual([]);
  },
});
