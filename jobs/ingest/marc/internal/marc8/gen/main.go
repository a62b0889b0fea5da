// Command gen derives the MARC-8 character table by asking yaz-iconv, which
// follows the Library of Congress code tables, for every possible code.
package main

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"strings"
)

// singleByteSets are the final bytes of the escape sequences, in order. ASCII needs no table.
const singleByteSets = "234ENQSbgp"

// probe is one code with the bytes that make yaz-iconv decode it.
type probe struct {
	key   [3]byte
	input string
}

func main() {
	if err := run(context.Background(), "table.bin"); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, path string) error {
	all := probes()
	var input bytes.Buffer
	for _, p := range all {
		// A combining character shows itself by coming out after the x. The padding
		// keeps a probe inside one of yaz-iconv's reads, between which it loses state.
		fmt.Fprintf(&input, "%32s", p.input+"\x1b(Bx|~|")
	}
	yaz := exec.CommandContext(ctx, "yaz-iconv", "-f", "marc8", "-t", "utf8")
	yaz.Stdin, yaz.Stderr = &input, os.Stderr
	output, err := yaz.Output()
	if err != nil {
		return fmt.Errorf("yaz-iconv: %w", err)
	}
	answers := strings.Split(strings.TrimSuffix(string(output), "|~|"), "|~|")
	if len(answers) != len(all) {
		return fmt.Errorf("yaz-iconv gave %d answers to %d codes", len(answers), len(all))
	}
	var table []byte
	for i, answer := range answers {
		var value rune
		answer = strings.TrimLeft(answer, " ")
		switch runes := []rune(answer); {
		case answer == "x": // an unassigned code
			continue
		case len(runes) == 2 && runes[1] == 'x':
			value = runes[0]
		case len(runes) == 2 && runes[0] == 'x':
			value = runes[1] | 1<<23
		default:
			return fmt.Errorf("code %x gave %q", all[i].key, answer)
		}
		table = append(append(table, all[i].key[:]...), byte(value>>16), byte(value>>8), byte(value))
	}
	return os.WriteFile(path, table, 0o600)
}

// probes lists the codes in the order of their keys.
func probes() []probe {
	var all []probe
	for _, set := range []byte(singleByteSets) {
		escape := "\x1b(" + string(set)
		if set >= 'a' {
			escape = "\x1b" + string(set)
		}
		for c := byte('!'); c <= '~'; c++ {
			all = append(all, probe{[3]byte{0, set, c}, escape + string(c)})
		}
	}
	for a := byte('!'); a <= '~'; a++ {
		for b := byte(' '); b <= '~'; b++ {
			for c := byte(' '); c <= '~'; c++ {
				all = append(all, probe{[3]byte{a, b, c}, "\x1b$1" + string([]byte{a, b, c})})
			}
		}
	}
	return all
}
