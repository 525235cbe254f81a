/** What tells a job from another with the same file name. */
export function factsOf({ created_at, context, is_study, language }) {
  const date = new Date(created_at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return [date, language, context !== "default" && context, is_study && "productivity study"].filter(Boolean).join(" · ");
}
