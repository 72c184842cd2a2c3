/** The parts of the language that Midfold uses and Node 20 lacks. Each is added only where it is missing. */
import "core-js/stable/iterator/index.js";
import "core-js/stable/map/group-by.js";
import "core-js/stable/object/group-by.js";
import "core-js/stable/promise/try.js";
import "core-js/stable/promise/with-resolvers.js";
import "core-js/stable/set/difference.js";
import "core-js/stable/set/intersection.js";
import "core-js/stable/set/is-disjoint-from.js";
import "core-js/stable/set/is-subset-of.js";
import "core-js/stable/set/is-superset-of.js";
import "core-js/stable/set/symmetric-difference.js";
import "core-js/stable/set/union.js";
