//go:build unix

// As-owner runs a command as the owner of a folder, so that what a container
// writes to a mounted folder belongs to the person who mounted it.
package main

import (
	"errors"
	"log"
	"os"
	"os/exec"
	"syscall"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 {
		log.Fatal("usage: as-owner FOLDER COMMAND [ARGUMENT...]")
	}
	log.Fatal("as-owner: ", run(os.Args[1], os.Args[2:]))
}

// run returns only if it fails.
func run(folder string, command []string) error {
	var owner syscall.Stat_t
	if err := syscall.Stat(folder, &owner); err != nil {
		return &os.PathError{Op: "stat", Path: folder, Err: err}
	}
	if os.Getuid() == 0 {
		if err := errors.Join(syscall.Setgroups(nil), syscall.Setgid(int(owner.Gid)), syscall.Setuid(int(owner.Uid))); err != nil {
			return err
		}
	}
	program, err := exec.LookPath(command[0])
	if err != nil {
		return err
	}
	return syscall.Exec(program, command, os.Environ())
}
