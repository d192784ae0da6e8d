package cli

import (
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ecosweep/ecosweep/internal/cluster"
)

// addServerFlags adds the credentials for --nats, which both commands take.
func addServerFlags(flags *pflag.FlagSet, s *cluster.Server) {
	for _, f := range []struct {
		name  string
		value *string
		usage string
	}{
		{"nats-token", &s.Token, "log in with `TOKEN`; prefer ECOSWEEP_NATS_TOKEN, which other users cannot see"},
		{"nats-user", &s.User, "log in as `USER`"},
		{"nats-password", &s.Password, "the user's `PASSWORD`; prefer ECOSWEEP_NATS_PASSWORD"},
		{"nats-nkey", &s.NKey, "log in with the NKey seed in `FILE`"},
		{"nats-creds", &s.Creds, "log in with the credentials in `FILE`"},
		{"nats-ca", &s.CA, "require TLS, and trust the certificates in `FILE`"},
		{"nats-cert", &s.Cert, "present the TLS certificate in `FILE`"},
		{"nats-key", &s.Key, "that certificate's private key `FILE`"},
	} {
		flags.StringVar(f.value, f.name, "", f.usage)
		markSettings(flags, f.name)
	}
}

func checkServerFlags(s cluster.Server) error {
	switch {
	case (s.Cert == "") != (s.Key == ""):
		return usagef("--nats-cert and --nats-key go together; give both")
	case s.Password != "" && s.User == "":
		return usagef("a NATS password is set, but no user; add --nats-user")
	case s.NKey != "" && s.Creds != "":
		return usagef("--nats-nkey and --nats-creds are two ways to log in; give one")
	}
	return nil
}

// addNetworkFlags adds the flags of `run` that say where work runs.
func addNetworkFlags(flags *pflag.FlagSet, o *cluster.Options) {
	flags.BoolVar(&o.Isolate, "isolate", false, "run this machine's replicates in child processes, so that a crash fails only its replicate")
	flags.StringVar(&o.Listen, "listen", "", "admit workers at `HOST:PORT`, over TLS; needs --access")
	flags.StringVar(&o.Access, "access", "", "keep the workers' address and credentials in `FILE`, which is made if missing")
	flags.StringVar(&o.Server.URL, "nats", "", "use the NATS server at `URL`, or several with commas between")
	addServerFlags(flags, &o.Server)
	flags.DurationVar(&o.Lease, "lease", cluster.DefaultLease, "redo a worker's jobs once it has been silent for `D`")
	flags.StringVar(&o.Metrics, "metrics", "", "serve Prometheus metrics at `HOST:PORT`")
	markSettings(flags, "isolate", "listen", "access", "nats", "lease", "metrics")
}

// checkNetworkFlags also keeps the access file out of the jobs' folders.
func checkNetworkFlags(o *cluster.Options, jobs []job) error {
	switch {
	case o.Listen != "" && o.Server.URL != "":
		return usagef("--listen starts a server and --nats uses one that exists; give one, and look for the other in your settings too")
	case o.Listen != "" && o.Access == "":
		return usagef("--listen needs a file for the workers' credentials; add --access FILE")
	case o.Listen == "" && o.Access != "":
		return usagef("--access needs an address for workers; add --listen HOST:PORT, such as 0.0.0.0:4222")
	case o.Slots < 0 || o.Slots == 0 && o.Listen == "" && o.Server.URL == "":
		return usagef("--workers is %d; use 1 or more, or 0 with --listen or --nats", o.Slots)
	case o.Slots > cluster.MaxSlots:
		return usagef("--workers is %d; use at most %d", o.Slots, cluster.MaxSlots)
	case o.Lease < cluster.MinLease || o.Lease > cluster.MaxLease:
		return usagef("--lease is %v; use %v to %v", o.Lease, cluster.MinLease, cluster.MaxLease)
	}
	for _, j := range jobs {
		if o.Access != "" && strings.HasPrefix(realPath(o.Access)+string(filepath.Separator), realPath(j.dir)+string(filepath.Separator)) {
			return usagef("--access %s is inside the run's folder, and would be shared with the results; keep it outside %s", o.Access, j.dir)
		}
	}
	return checkServerFlags(o.Server)
}

// realPath is absolute and free of links, as far as the path exists.
func realPath(path string) string {
	path, _ = filepath.Abs(path)
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(realPath(parent), filepath.Base(path))
	}
	return path
}
