// Package e2e tests the commands as users run them: real processes, a real
// NATS server and real files. Each script under testdata/script is one user's
// story.
package e2e
