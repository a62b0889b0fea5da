// Package staff draws the pages below /staff, and holds the layout, form fields
// and chart that all of them use.
package staff

import (
	"context"
	"time"

	"laurel/db/catalog"
)

// CSRFField is the name of the form field that proves a form is ours.
const CSRFField = "_csrf"

// Viewer is who is looking at a page. It travels in the request's context, on catalogue pages too.
type Viewer struct {
	User  catalog.User // its ID is 0 if nobody is signed in
	Token string       // for CSRFField
	Path  string
	Flash string    // what the last request did
	Now   time.Time // in the library's zone
}

type viewerKey struct{}

// WithViewer puts the viewer in a context.
func WithViewer(ctx context.Context, viewer Viewer) context.Context {
	return context.WithValue(ctx, viewerKey{}, viewer)
}

// ViewerOf is the context's viewer, or the zero one.
func ViewerOf(ctx context.Context) Viewer {
	viewer, _ := ctx.Value(viewerKey{}).(Viewer)
	return viewer
}

// signedIn reports whether the viewer is a member of staff.
func (v Viewer) signedIn() bool { return v.User.ID != 0 }
