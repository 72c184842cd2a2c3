/** Every reason for which Midfold says no, with its HTTP status and title. Callers may rely on the codes. */
export const REFUSALS = {
  badOption: [400, "Bad option"],
  badRequest: [400, "Bad request"],
  missingFile: [400, "No file"],
  emptyFile: [400, "Empty file"],
  malformedFile: [400, "Malformed file"],
  malformedTree: [400, "Malformed feature tree"],
  privateAddress: [400, "Private address"],
  unauthorised: [401, "Key needed"],
  forbidden: [403, "Forbidden"],
  notFound: [404, "Not found"],
  methodNotAllowed: [405, "Method not allowed"],
  finished: [409, "The job has finished"],
  cancelled: [410, "The job was cancelled"],
  tooLarge: [413, "Over a limit"],
  quotaFull: [413, "The workspace is full"],
  unknownFormat: [415, "Unknown file format"],
  nativeFormat: [415, "Native CAD format"],
  noSolid: [422, "No solid"],
  badProfile: [422, "Broken profile"],
  badTree: [422, "The feature tree cannot be built"],
  collision: [422, "The part passes through itself"],
  openMesh: [422, "The mesh cannot be closed"],
  noSurface: [422, "No surface"],
  invalidSolid: [422, "Invalid solid"],
  notThin: [422, "Not thin-walled"],
  branched: [422, "Branched or stepped part"],
  unsupportedGeometry: [422, "Unsupported geometry"],
  noExactSurface: [422, "Only a mesh can be made"],
  notDevelopable: [422, "Cannot be laid flat"],
  rolledStock: [422, "Rolled stock"],
  closedProfile: [422, "Closed profile"],
  flatOverlap: [422, "The flat overlaps itself"],
  failedCheck: [422, "The result failed its checks"],
  badTable: [422, "Broken bend table"],
  outsideTable: [422, "Outside the bend table"],
  tableChoice: [422, "The bend table needs a material or die"],
  badAllowance: [422, "Impossible allowance"],
  shortLeg: [422, "Leg too short"],
  deadline: [422, "Deadline passed"],
  kernelFailure: [422, "The CAD kernel failed"],
  needsKernel: [422, "This host cannot load the CAD kernel"],
  fetchFailed: [422, "The address cannot be fetched"],
  keyReused: [422, "Idempotency key reused"],
  queueFull: [429, "The queue is full"],
  internal: [500, "Internal error"],
  noStore: [501, "This instance keeps nothing"],
  notOnThisHost: [501, "This host cannot do that"],
  busy: [503, "Busy"],
} as const;

export type RefusalCode = keyof typeof REFUSALS;

/** A refusal as plain data, which crosses a worker boundary and goes into reports. */
export interface RefusalData {
  readonly code: RefusalCode;
  /** The cause and the remedy. */
  readonly detail: string;
  /** Indices of the body's faces at fault. */
  readonly faces?: readonly number[];
  /** The ids of the features at fault. */
  readonly features?: readonly string[];
  /** The field at fault in the first of those features, if they are a tree's. */
  readonly field?: string;
  /** The bends at which a rip would open a closed profile. */
  readonly bends?: readonly string[];
  /** The option at fault. */
  readonly option?: string;
  /** The cell or line of a bend table at fault. */
  readonly cell?: string;
  /** The first of the edges that leave a surface open. */
  readonly openEdges?: readonly { readonly from: readonly number[]; readonly to: readonly number[] }[];
  /** The checks that a result failed. */
  readonly errors?: readonly unknown[];
  /** Why each method of making a midsurface did not. */
  readonly declined?: readonly { readonly method: string; readonly code: RefusalCode; readonly detail: string }[];
}

/** A deliberate no. Any other error that leaves a stage is a bug. */
export class Refusal extends Error {
  override readonly name = "Refusal";
  readonly data: RefusalData;

  constructor(readonly code: RefusalCode, detail: string, culprit: Omit<RefusalData, "code" | "detail"> = {}) {
    super(detail);
    this.data = { ...culprit, code, detail };
  }

  static from(data: RefusalData): Refusal {
    return new Refusal(data.code, data.detail, data);
  }

  get status(): number {
    return REFUSALS[this.code][0];
  }
}

/** The result of `work`, or the refusal that it threw. */
export function orRefusal<T>(work: () => T): T | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
