// Package integrate advances a model's states through time: as an ODE, an SDE,
// a jump process or a discrete map.
//
// A built-in model writes its dynamics once as a [Community], and so gets ode,
// sde and ssa forms. Anything else fills in a [System] and runs it on a [Sim].
// Either way each state yields the six results that [Outputs] declares.
//
// A model that can also give its [Formulas] runs many replicates at once on a
// [Pool]. The kernel*.go files repeat each method's ordinary step for that, and
// must change with it: package equation's tests compare the two bit for bit.
package integrate

// Version changes whenever the integrators' numbers do. It belongs in the
// version of every model that uses them.
const Version = "1"
