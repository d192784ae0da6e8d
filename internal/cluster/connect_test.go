package cluster

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
)

// A login is a server's options, with credentials that it accepts and others.
type login struct {
	options      server.Options
	right, wrong Server
}

func TestEachWayToLogIn(t *testing.T) {
	t.Parallel()
	const secret = "s3cret"
	for name, l := range map[string]login{
		"token": {server.Options{Authorization: secret}, Server{Token: secret}, Server{Token: secret + "?"}},
		"user":  {server.Options{Username: "u", Password: secret}, Server{User: "u", Password: secret}, Server{User: "u", Password: secret + "?"}},
		"nkey":  nkeyLogin(t), "creds": credsLogin(t), "certificate": certificateLogin(t),
	} {
		t.Run(name, func(t *testing.T) {
			l.options.JetStream = true
			address, log := startServer(t, l.options).Addr().String(), &transcript{}
			l.right.URL, l.wrong.URL = address, address
			for _, s := range []Server{l.wrong, {URL: address}, {URL: "nats://u:" + secret + "-@" + address}} {
				wait, _ := work(t, WorkerOptions{Server: s, Slots: 1, Logger: log.logger()})
				_, coordinator := Start(t.Context(), Options{Server: s, Logger: log.logger()})
				for _, err := range []error{wait(), coordinator} {
					if err == nil || !strings.Contains(err.Error(), "check the --nats-* settings") || strings.Contains(err.Error(), secret) {
						t.Errorf("with %+v: %v", s, err)
					}
				}
			}
			work(t, WorkerOptions{Server: l.right, Slots: 1, Logger: log.logger()})
			b := newBook("probe", 2, 10, nil)
			must(t, b.run(t, start(t, Options{Server: l.right, Logger: log.logger()})))
			if b.check(t, 0); strings.Contains(log.String(), secret) {
				t.Errorf("the log holds the secret:\n%s", log)
			}
		})
	}
}

func TestServerWithoutJetStream(t *testing.T) {
	t.Parallel()
	c := start(t, Options{Server: Server{URL: startServer(t, server.Options{}).ClientURL()}, Slots: 1})
	if err := newBook("probe", 1, 1, nil).run(t, c); err == nil || !strings.Contains(err.Error(), "--jetstream") {
		t.Error(err)
	}
}

func TestBadURLIsNotQuoted(t *testing.T) {
	for _, url := range []string{"nats://u:s3cret%zz@", "nats://u:12/s3cret@host", "nats://"} {
		if _, err := (Server{URL: url}).route(); err == nil || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s: %v", url, err)
		}
	}
}

func newKey(t *testing.T, kind nkeys.PrefixByte) (pair nkeys.KeyPair, public string, seed []byte) {
	pair, err := nkeys.CreatePair(kind)
	must(t, err)
	public, _ = pair.PublicKey()
	seed, _ = pair.Seed()
	return pair, public, seed
}

func nkeyLogin(t *testing.T) login {
	_, public, right := newKey(t, nkeys.PrefixByteUser)
	_, _, wrong := newKey(t, nkeys.PrefixByteUser)
	return login{server.Options{Nkeys: []*server.NkeyUser{{Nkey: public}}}, Server{NKey: write(t, right)}, Server{NKey: write(t, wrong)}}
}

func credsLogin(t *testing.T) login {
	operator, operatorID, _ := newKey(t, nkeys.PrefixByteOperator)
	resolver := &server.MemAccResolver{}
	account := func(limits jwt.JetStreamLimits) (nkeys.KeyPair, string) {
		pair, public, _ := newKey(t, nkeys.PrefixByteAccount)
		claims := jwt.NewAccountClaims(public)
		claims.Limits.JetStreamLimits = limits
		token, err := claims.Encode(operator)
		must(t, errors.Join(err, resolver.Store(public, token)))
		return pair, public
	}
	creds := func(issuer nkeys.KeyPair) Server {
		_, public, seed := newKey(t, nkeys.PrefixByteUser)
		token, err := jwt.NewUserClaims(public).Encode(issuer)
		must(t, err)
		data, err := jwt.FormatUserConfig(token, seed)
		must(t, err)
		return Server{Creds: write(t, data)}
	}
	_, system := account(jwt.JetStreamLimits{})
	known, _ := account(jwt.JetStreamLimits{DiskStorage: 1 << 30, Streams: -1, Consumer: -1}) // It may use no memory.
	unknown, _, _ := newKey(t, nkeys.PrefixByteAccount)
	return login{server.Options{
		TrustedOperators: []*jwt.OperatorClaims{jwt.NewOperatorClaims(operatorID)}, AccountResolver: resolver, SystemAccount: system,
	}, creds(known), creds(unknown)}
}

// certificateLogin uses one self-signed certificate at both ends.
func certificateLogin(t *testing.T) login {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour)}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	must(t, err)
	private, _ := x509.MarshalPKCS8PrivateKey(key)
	certPEM, keyPEM := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})
	pool := x509.NewCertPool()
	pool.AppendCertsFromPEM(certPEM)
	config := &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: key}}, ClientCAs: pool, ClientAuth: tls.RequireAndVerifyClientCert}
	cert := write(t, certPEM)
	return login{server.Options{TLSConfig: config, TLSVerify: true}, Server{CA: cert, Cert: cert, Key: write(t, keyPEM)}, Server{CA: cert}}
}
