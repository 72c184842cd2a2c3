/** Every tolerance of the geometry code. Lengths are millimetres, angles radians, shares fractions of a thickness. */

/** Points closer than this are one point. */
export const POINT = 1e-7;
/** How closely a fitted spline follows the curve that it stands for. */
export const FIT = 1e-5;
/** How far a spline may stray from the plane, cylinder, line or circle that replaces it. */
export const REFIT = 1e-4;
/** How far apart two surfaces or curves of a file may lie and still be the same one. */
export const SAME = 5e-4;
/** How far a point that the kernel or a projection has placed may miss the surface that it is on. */
export const ON_SURFACE = 10 * SAME;
/** The widest crack that sewing closes between the loose faces of a file. */
export const SEWING = 1e-2;
/** How closely the lines and arcs of a flat follow a curve that is neither. */
export const CUT = 2e-3;
/** How far the two sides of a joint may miss each other in the flat. */
export const JOINT = 2e-2;

/** Directions closer than this are parallel. */
export const PARALLEL = 1e-4;
/** Faces that meet at less than this are tangent. Exporters leave kinks of up to a degree on splines. */
export const SMOOTH = 0.02;
/** A bend that misses being tangent to its wall by less than this is badly drawn, and makes no corner of its own. */
export const KINK = 0.09;
/** Two skins face each other when their normals are opposed within this. */
export const OPPOSED = 0.05;
/** The angle by which the skins of a tapered wall may close in on each other. */
export const DRAFT = 0.25;
/** The angle that one facet of a tessellation may turn through. */
export const FACET_ANGLE = 0.22;
/** The angle by which a face may twist about one facet's edge. */
export const FACET_TWIST = 0.04;

/** Share by which a wall may differ from the sheet's thickness. */
export const THICKNESS_SHARE = 0.02;
/** Share within which measured distances count as one thickness. */
export const GAUGE_SHARE = 0.002;
/** Share by which surfaces may miss a point that they should all pass through. */
export const MEETING_SHARE = 2e-3;
/** Share by which a tessellation may stray from its faces. */
export const FACET_SHARE = 0.02;
