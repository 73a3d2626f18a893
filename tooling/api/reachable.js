// Finds the types that users meet through a package's exports, but cannot import by name.
import ts from "typescript";

const NAMED = ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias | ts.SymbolFlags.Class;

export function isPublic(member) {
  const declaration = member.valueDeclaration;
  return !declaration || !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
}

const isOurs = (symbol) => symbol.declarations?.some((node) => !node.getSourceFile().isDeclarationFile) ?? false;

function argumentsOf(type, checker) {
  const isReference = type.flags & ts.TypeFlags.Object && type.objectFlags & ts.ObjectFlags.Reference;
  return type.aliasTypeArguments ?? (isReference && !type.aliasSymbol ? checker.getTypeArguments(type) : []);
}

function partsOf(type, checker) {
  // `origin` keeps the aliases that a union was written with, and that it is printed with.
  if (type.isUnionOrIntersection()) return type.origin?.types ?? type.types;
  if (type.isTypeParameter()) return [type.getConstraint() ?? []].flat();
  if (!(type.flags & ts.TypeFlags.Object) || checker.isArrayLikeType(type)) return [];
  const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
  const symbols = [...type.getProperties().filter(isPublic), ...signatures.flatMap(({ parameters }) => parameters)];
  return [
    ...symbols.map((symbol) => checker.getTypeOfSymbol(symbol)),
    ...signatures.map((signature) => signature.getReturnType()),
    ...checker.getIndexInfosOfType(type).map((info) => info.type),
  ];
}

/** The symbols of the types that `roots` lead to. Those in `exported` have their own entries, so the walk ends there. */
export function findReachable(roots, exported, checker) {
  const found = new Set();
  const definitionsOf = (symbol) => {
    const declared = symbol.flags & ts.SymbolFlags.Type ? [checker.getDeclaredTypeOfSymbol(symbol)] : [];
    const held = symbol.flags & ts.SymbolFlags.Value ? [checker.getTypeOfSymbol(symbol)] : [];
    return [...declared, ...held].flatMap((type) => {
      const isItself = (type.aliasSymbol ?? type.symbol) === symbol;
      if (!isItself) return type;
      const elements = checker.isArrayLikeType(type) ? checker.getTypeArguments(type) : [];
      return [...elements, ...partsOf(type, checker)];
    });
  };
  const types = new Set(roots.flatMap(definitionsOf));
  for (const type of types) {
    const symbol = [type.aliasSymbol, type.symbol].find((candidate) => candidate && candidate.flags & NAMED);
    const next = [...argumentsOf(type, checker), ...(symbol ? [] : partsOf(type, checker))];
    if (symbol && isOurs(symbol) && !exported.has(symbol) && !found.has(symbol)) {
      found.add(symbol);
      next.push(...definitionsOf(symbol));
    }
    for (const part of next) types.add(part);
  }
  return [...found];
}
