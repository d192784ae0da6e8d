// Package analysis is statistics on plain numbers. It knows nothing of files,
// specs or models.
//
// To select predictors, gather [Moments] and pass them to [Stepwise]. For
// p-values and intervals there are [TCDF], [TQuantile], [FTail] and
// [FQuantile].
//
// Results have the same bits on every processor, so models may report them.
package analysis
