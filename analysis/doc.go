// Package analysis is statistics on plain numbers. It knows nothing of files,
// specs or models.
//
// To fit a line or a plane by least squares or model II, use [Regression]. To
// select predictors first, gather [Moments] and pass them to [Stepwise]. For
// p-values and intervals there are [TCDF], [TQuantile], [FTail] and
// [FQuantile]. The subpackages isodar and multivariate analyse field censuses.
//
// For replicates, a [Summariser] describes a sample, a [Confidence] makes
// intervals, [Precision] says how many are enough, and [Shift] tests two samples
// for any difference. [Sobol] and [Morris] estimate sensitivity indices.
//
// Results have the same bits on every processor, so models may report them.
package analysis
