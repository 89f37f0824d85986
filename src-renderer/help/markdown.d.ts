declare module '*.md' {
  /** `html` is without the title. */
  const page: { title: string; html: string; source: string }
  export default page
}
