/** What `build/page.ts` puts into the page. */
declare module "built" {
  export const workerSource: string;
  export const course: import("../build/course.ts").Course;
}
