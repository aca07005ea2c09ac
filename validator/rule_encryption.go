package validator

import (
	"net/netip"
	"slices"

	"example.com/esla/internal/base/address"
	"example.com/esla/model"
)

var (
	badCertificate = &rule{
		name:     "bad-certificate",
		severity: Error,
		check:    checkCertificates,
		finds: "A certificate for a contract or a web site that does not exist. " +
			"Its files are not opened: CI should not have them.",
	}
	mixedEncryption = &rule{
		name:     "mixed-encryption",
		severity: Error,
		check:    checkEncryptionAgrees,
		finds: "Web sites that share an address and port, and are not all plain, all passed through, " +
			"or all terminated at the dispatcher.",
	}
)

func checkCertificates(a *audit) {
	if a.Layout == nil || a.Layout.Faulty {
		return
	}
	contracts := a.contractsByFile()
	for i := range a.Layout.Certificates {
		c := &a.Layout.Certificates[i]
		contract := contracts[c.Contract.Value]
		usesCertificate := func(s model.Service) bool { return a.Certificate(contract, &s) == c }
		switch {
		case a.Layout.Dispatchers(c.Contract.Value) == nil && contract == nil:
			finding := a.report(c.Contract.At, "no dispatcher carries the contract %s", c.Contract.Value)
			finding.Fix = "name it as its SLA line does, or delete the certificate"
		case contract == nil || contract.ServicesUnknown:
		case !slices.ContainsFunc(contract.Services, usesCertificate):
			finding := a.report(c.Contract.At, "this certificate is for no web site of %s", contract.File)
			finding.Fix = "name a web site that has no other, and whose TLS is yes, as it is by default on port 443"
		}
	}
}

func checkEncryptionAgrees(a *audit) {
	type use struct {
		mode    string // how the service is encrypted, in the finding's words
		service *model.Service
	}
	first := map[netip.AddrPort]use{}
	var uses []use
	for contract, service := range a.Services() {
		if service.Kind != model.HTTP || !service.Address.Given() || len(service.Hosts) == 0 || !a.live(contract) {
			continue
		}
		u := use{mode: "is not encrypted", service: service}
		if a.Certificate(contract, service) != nil {
			u.mode = "has its TLS terminated by the dispatcher"
		} else if service.TLS {
			u.mode = "has its TLS passed through"
		}
		uses = append(uses, u)
		if first[service.Address.Value].service == nil {
			first[service.Address.Value] = u
		}
	}
	for _, u := range uses {
		at := u.service.Address
		for _, ip := range address.Covering(at.Value.Addr()) {
			other := first[netip.AddrPortFrom(ip, at.Value.Port())]
			if other.service == nil || other.mode == u.mode {
				continue
			}
			finding := a.report(at.At, "the service %q %s, and shares %s with %q%s, which %s",
				u.service.Name.Value, u.mode, at.Value,
				other.service.Name.Value, citePosition(other.service.Address.At, at.At), other.mode)
			finding.Fix = "give both a certificate in the layout, or neither, or move one to another address or port"
			break
		}
	}
}
