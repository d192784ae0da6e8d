// Package engine defines what a model is. It knows nothing of sweeps, queues
// or files.
//
// To write a model, implement [Model] and pass it to [Register]. Its
// [Description] feeds validation, help and the columns of the result tables.
// Draw only from the replicate's [Stream], so that a result depends on nothing
// but the parameters, the seed and the replicate number.
//
// To run one replicate, call [Simulate]. To run many, [Open] a [Runner].
package engine
