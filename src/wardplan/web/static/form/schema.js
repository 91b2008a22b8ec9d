// Reading the JSON Schema that the server makes from its models.

/** A schema with its reference followed, and without the alternative of being absent. */
export function resolve(schema, definitions, value) {
  const { $ref, anyOf, oneOf, ...own } = schema;
  if ($ref) return { ...resolve(definitions[$ref.split("/").pop()], definitions, value), description: "", ...own, model: $ref.split("/").pop() };
  const choices = (anyOf ?? oneOf ?? []).filter((choice) => choice.type !== "null").map((choice) => resolve(choice, definitions, value));
  const wanted = value instanceof Map ? "object" : "array";
  return { ...(choices.find((choice) => choice.type === wanted) ?? choices[0]), ...own };
}

export const isScalar = (schema) => Boolean(schema.enum || (schema.type && !["object", "array"].includes(schema.type)));

export const helpText = (schema) => (schema.description ?? "").replaceAll("`", "'").replace(/\s+/g, " ");

export function placeholder(schema) {
  const given = schema.default;
  const example = schema.examples?.[0];
  if (typeof given === "number" && example?.endsWith?.("%")) return `${+(given * 100).toFixed(6)}%`;
  if (typeof given === "number" && example?.endsWith?.("min")) return `${given} min`;
  if (given != null && given !== "" && typeof given !== "object") return String(given);
  return example ? `e.g. ${example}` : "";
}
