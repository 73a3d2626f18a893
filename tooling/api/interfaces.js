// Reads each package's public interface from its source, for the checked-in reports and the site's reference.
import { join } from "node:path";
import ts from "typescript";
import { listPackages, ROOT } from "./packages.js";
import { findReachable, isPublic } from "./reachable.js";

export { listPackages, ROOT };

const FORMAT = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;
const tidy = (text) => text.replace(/import\("[^"]*"\)\./g, "");
const commentOf = (symbol, checker) => ts.displayPartsToString(symbol.getDocumentationComment(checker));

const literalsOf = (type) =>
  (type.isUnion() ? type.types : [type]).filter((part) => part.isStringLiteral()).map(({ value }) => value);
const targetOf = (symbol, checker) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);

/** An option's help is the first argument of the call that makes it. */
function optionHelp(member) {
  const first = member.declarations?.[0]?.initializer?.arguments?.[0];
  return first && ts.isStringLiteralLike(first) ? first.text : "";
}

/** Members are spelt out, so that an alias such as `FitOptions<typeof schema>` cannot hide a changed option. */
function membersOf(type, checker) {
  const isRecord = (type.flags & ts.TypeFlags.Object || type.isIntersection()) && !checker.isArrayLikeType(type);
  if (!isRecord) return [];
  return (
    checker
      .getPropertiesOfType(type)
      // The names of members keyed by symbols hold a number that changes from one build to the next.
      .filter((member) => isPublic(member) && !member.name.startsWith("__@"))
      .map((member) => {
        const isOptional = member.flags & ts.SymbolFlags.Optional;
        const own = checker.getTypeOfSymbol(member);
        const text = tidy(checker.typeToString(own, undefined, FORMAT));
        return {
          name: member.name + (isOptional ? "?" : ""),
          type: isOptional ? text.replace(/ \| undefined$/, "") : text,
          comment: commentOf(member, checker) || optionHelp(member),
          literals: literalsOf(own),
        };
      })
  );
}

function describeExport(exported, checker) {
  const symbol = targetOf(exported, checker);
  const { name } = exported;
  const entry = { name, comment: commentOf(symbol, checker), members: [] };
  const signatures = (list) => list.map((signature) => tidy(checker.signatureToString(signature, undefined, FORMAT)));
  if (symbol.flags & ts.SymbolFlags.Type) {
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const members = membersOf(type, checker);
    if (symbol.flags & ts.SymbolFlags.Class) {
      const constructors = signatures(checker.getTypeOfSymbol(symbol).getConstructSignatures());
      return {
        ...entry,
        kind: "class",
        declaration: constructors.map((text) => `new ${name}${text}`).join("\n"),
        members,
      };
    }
    const body =
      members.length > 0
        ? ""
        : ` = ${tidy(checker.typeToString(type, undefined, FORMAT | ts.TypeFormatFlags.InTypeAlias))}`;
    return { ...entry, kind: "type", declaration: `type ${name}${body}`, members, literals: literalsOf(type) };
  }
  const type = checker.getTypeOfSymbol(symbol);
  const calls = signatures(type.getCallSignatures());
  if (calls.length > 0)
    return { ...entry, kind: "function", declaration: calls.map((text) => `function ${name}${text}`).join("\n") };
  const isModel = (type.isIntersection() ? type.types : [type]).some((part) => part.symbol?.name === "Model");
  if (isModel) return { ...entry, kind: "model", declaration: `const ${name}: Model` };
  const members = membersOf(type, checker);
  const annotation = members.length > 0 ? "" : `: ${tidy(checker.typeToString(type, undefined, FORMAT))}`;
  return { ...entry, kind: "constant", declaration: `const ${name}${annotation}`, members };
}

/**
 * For each package, `entries`: `{ specifier, exports, reachable }`. The last two are lists of
 * `{ name, kind, declaration, comment, members }`.
 */
export function readInterfaces() {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const { options } = ts.getParsedCommandLineOfConfigFile(join(ROOT, "tsconfig.json"), {}, host);
  const packages = listPackages().map((found) => ({
    ...found,
    entries: Object.entries(found.manifest.exports)
      .filter(([, target]) => target.types)
      .map(([path, target]) => ({
        specifier: found.manifest.name + path.slice(1),
        file: join(found.folder, target.default.replace("dist/", "src/").replace(/\.js$/, ".ts")),
      })),
  }));
  const program = ts.createProgram(
    packages.flatMap(({ entries }) => entries.map(({ file }) => file)),
    options,
  );
  const checker = program.getTypeChecker();
  const entries = packages.flatMap((found) => found.entries);
  const exportsOf = ({ file }) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const targetsOf = (entry) => exportsOf(entry).map((symbol) => targetOf(symbol, checker));
  const describe = (symbols) =>
    symbols.map((symbol) => describeExport(symbol, checker)).sort((one, other) => (one.name < other.name ? -1 : 1));
  const exported = new Set(entries.flatMap(targetsOf));
  for (const entry of entries) {
    entry.exports = describe(exportsOf(entry));
    entry.reachable = describe(findReachable(targetsOf(entry), exported, checker));
  }
  return packages;
}
