package main

import (
	"bufio"
	"bytes"
	"context"
	_ "embed" // for the Java program
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

//go:embed Baseline.java
var luceneProgram []byte

// findLucene returns Java's class path, or says why the baseline cannot run.
func findLucene(ctx context.Context, folder string) (classPath string, err error) {
	if modules, _ := exec.CommandContext(ctx, "java", "--list-modules").Output(); !bytes.Contains(modules, []byte("jdk.compiler")) {
		return "", errors.New("no Java development kit is on PATH (Debian: default-jdk-headless)")
	}
	var jars []string
	for _, pattern := range []string{"lucene-core-8*.jar", "lucene-analyzers-common-8*.jar"} {
		found, _ := filepath.Glob(filepath.Join(folder, pattern))
		if len(found) == 0 {
			return "", fmt.Errorf("%s has no %s (Debian: liblucene8-java)", folder, pattern)
		}
		jars = append(jars, found[0])
	}
	return strings.Join(jars, string(os.PathListSeparator)), nil
}

// runLucene runs one of Baseline.java's commands on the work folder's index, and returns what it prints.
func (b *bench) runLucene(ctx context.Context, classPath, verb string, input io.Reader) ([]byte, error) {
	program := b.path("Baseline.java")
	if err := os.WriteFile(program, luceneProgram, 0o600); err != nil {
		return nil, err
	}
	var complaints bytes.Buffer
	command := exec.CommandContext(ctx, "java", "-cp", classPath, program, verb, b.path(luceneFolder))
	command.Stdin, command.Stderr = input, &complaints
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("run Lucene: %w\n%s", err, complaints.Bytes())
	}
	return output, nil
}

// indexWithLucene does nothing where Lucene is not installed; the api stage then says so.
func (b *bench) indexWithLucene(ctx context.Context) error {
	classPath, missing := findLucene(ctx, b.Lucene)
	if missing != nil {
		return nil
	}
	b.manifest.Lucene = false
	if err := b.save(); err != nil {
		return err
	}
	records, pipe := io.Pipe()
	defer records.Close()
	go func() { pipe.CloseWithError(b.writeLuceneRecords(pipe)) }()
	if _, err := b.runLucene(ctx, classPath, "index", records); err != nil {
		return err
	}
	b.manifest.Lucene = true
	return b.save()
}

func (b *bench) writeLuceneRecords(w io.Writer) error {
	oneLine := strings.NewReplacer("\t", " ", "\n", " ", "\r", " ").Replace
	out, l := bufio.NewWriter(w), b.manifest.Library
	for n := range l.Records {
		r := l.Record(n)
		if _, err := fmt.Fprintf(out, "%s\t%s\t%s\t%s\n", r.ID, oneLine(wholeTitle(r)), oneLine(r.Author()), r.Text()); err != nil {
			return err
		}
	}
	return out.Flush()
}

// searchWithLucene runs the queries in order, in one process.
func (b *bench) searchWithLucene(ctx context.Context, classPath string, queries []typedQuery) ([]measurement, error) {
	var input bytes.Buffer
	for _, q := range queries {
		fmt.Fprintln(&input, q.text)
	}
	output, err := b.runLucene(ctx, classPath, "search", &input)
	if err != nil {
		return nil, err
	}
	lines := bytes.NewReader(output)
	measured := make([]measurement, len(queries))
	for i, q := range queries {
		measured[i].typedQuery = q
		if _, err := fmt.Fscanln(lines, &measured[i].matches, &measured[i].took); err != nil {
			return nil, fmt.Errorf("read Lucene's answer to %q: %w", q.text, err)
		}
	}
	return measured, nil
}
