// Ifheaders lists each if or switch in the named files whose header hides a plain statement, as in
// "if n++; n > limit". A header may declare variables, or assign the error or ok value that it tests.
package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"log"
	"os"
	"strings"
)

func main() {
	files, status := token.NewFileSet(), 0
	for _, path := range os.Args[1:] {
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			log.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			if !allowed(node) {
				fmt.Printf("%s: move the statement out of the header\n", files.Position(node.Pos()))
				status = 1
			}
		}
	}
	os.Exit(status)
}

func allowed(node ast.Node) bool {
	switch s := node.(type) {
	case *ast.IfStmt:
		return s.Init == nil || declares(s.Init) || assignsWhatIsTested(s.Init, types.ExprString(s.Cond))
	case *ast.SwitchStmt:
		return s.Init == nil || declares(s.Init)
	}
	return true
}

func declares(init ast.Stmt) bool {
	assignment, ok := init.(*ast.AssignStmt)
	return ok && assignment.Tok == token.DEFINE
}

func assignsWhatIsTested(init ast.Stmt, condition string) bool {
	assignment, ok := init.(*ast.AssignStmt)
	if !ok || assignment.Tok != token.ASSIGN || len(assignment.Rhs) > 1 {
		return false
	}
	last := types.ExprString(assignment.Lhs[len(assignment.Lhs)-1])
	if strings.HasSuffix(strings.ToLower(last), "err") {
		return strings.HasPrefix(condition, last+" ") || strings.Contains(condition, "("+last)
	}
	return len(assignment.Lhs) > 1 && (condition == last || strings.HasPrefix(condition, "!"+last))
}
