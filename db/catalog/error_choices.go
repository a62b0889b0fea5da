package catalog

import "strings"

// OneOf names the valid choices in an error's message, as in "one of title, author".
func OneOf[T ~string](choices []T) string {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	return "one of " + strings.Join(names, ", ")
}
