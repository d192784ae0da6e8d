package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/ecosweep/ecosweep/internal/wording"
)

// slots sets two local slots against one, and against two worker processes.
func (l *lab) slots() (table, error) {
	replicates := l.scaled(4000)
	spec, err := resizedSpec("habitat", map[string]int{"replicates": replicates})
	if err != nil {
		return table{}, err
	}
	var one, two, remote sample
	for round := range l.rounds {
		fmt.Fprintf(l.log, "round %d of %d: slots\n", round+1, l.rounds)
		a, errOne := l.sweep(spec, "--workers", "1")
		b, errTwo := l.sweep(spec, "--workers", "2")
		c, errRemote := l.sweepOverTCP(spec)
		if err := errors.Join(errOne, errTwo, errRemote); err != nil {
			return table{}, err
		}
		one, two, remote = append(one, a.seconds), append(two, b.seconds), append(remote, c.seconds)
	}
	return table{"Slots and workers, on habitat with 8 × " + wording.Count(replicates) + " replicates", [][]string{
		{"Computed by", "Whole command, s", "Speed relative to the row above"},
		{"One local slot", one.String(), ""},
		{"Two local slots", two.String(), one.over(two).String()},
		{"Two worker processes, over TCP on loopback", remote.String(), two.over(remote).String()},
	}}, nil
}

// sweepOverTCP times a coordinator without slots. The time includes starting
// two workers as soon as it has written their access file.
func (l *lab) sweepOverTCP(spec string) (cost, error) {
	access := l.path("access.json")
	if err := os.RemoveAll(access); err != nil {
		return cost{}, err
	}
	ctx, stop := context.WithCancelCause(l.ctx)
	defer stop(nil)
	together := *l
	together.ctx = ctx
	cmd, err := together.fresh(spec, "--workers", "0", "--listen", "127.0.0.1:0", "--access", access)
	if err != nil {
		return cost{}, err
	}
	var workers sync.WaitGroup
	for range 2 {
		workers.Go(func() {
			for _, err := os.Stat(access); err != nil && ctx.Err() == nil; _, err = os.Stat(access) {
				time.Sleep(2 * time.Millisecond)
			}
			if _, err := measure(together.command(l.path("worker"), "--access", access, "--slots", "1")); err != nil {
				stop(err) // The coordinator would wait for ever.
			}
		})
	}
	c, err := measure(cmd)
	if err != nil {
		err = errors.Join(context.Cause(ctx), err)
	}
	stop(nil)
	workers.Wait()
	return c, err
}
