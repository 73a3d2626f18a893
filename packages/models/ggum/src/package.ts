/** Fits record it, which tells them from those of a plug-in with the same name. */
export const PACKAGE = "@thetakit/ggum";
