// The OpenAPI description as a page.
import { byId, html, show, table } from "./page.js";

const description = await (await fetch("/openapi.json")).json();
const resolved = (schema) => (schema?.$ref ? description.components.schemas[schema.$ref.split("/").pop()] : schema);

function typeOf(schema) {
  if (schema.anyOf) return schema.anyOf.filter(({ type }) => type !== "null").map(typeOf).join(" or ");
  if (schema.enum || schema.const) return (schema.enum ?? [schema.const]).join(" | ");
  return schema.type === "array" ? `list of ${typeOf(schema.items)}` : schema.type ?? "object";
}

const withCode = (text = "") => text.split("`").map((part, place) => (place % 2 ? html("code", {}, part) : part));

function operation(path, method, { description: text, parameters = [], requestBody }) {
  const body = resolved(requestBody?.content["application/json"]?.schema);
  const fields = Object.entries(body?.properties ?? {}).map(([name, schema]) => ({ name, schema, in: "JSON body", required: body.required?.includes(name) }));
  const rows = [...parameters, ...fields].map(({ name, schema, required, in: place }) =>
    [html("code", {}, name), place + (required ? ", required" : ""), typeOf(schema), withCode(schema.description)]);
  const ready = method === "get" && !parameters.some(({ required }) => required);
  return html("section", { class: "card" },
    html("h2", {}, `${method.toUpperCase()} `, ready ? html("a", { href: path }, path) : path),
    html("p", {}, withCode(text)),
    rows.length > 0 && html("div", { class: "scroll" }, table(["Name", "In", "Type", ""], rows, { class: "parameters" })));
}

show(byId("routes"), Object.entries(description.paths).map(([path, methods]) =>
  Object.entries(methods).map(([method, details]) => operation(path, method, details))));
