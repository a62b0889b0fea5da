package db

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

const (
	settingSiteName = "site_name"
	settingAccent   = "site_accent"
	settingCSS      = "site_css"
	settingCover    = "site_cover_pattern"
	settingHold     = "site_hold_pattern"
	settingLogo     = "site_logo"
)

// Appearance picks out the settings of the site's appearance.
func (s Settings) Appearance() catalog.Appearance {
	return catalog.Appearance{
		Name: s[settingSiteName], Accent: s[settingAccent], CSS: s[settingCSS], Logo: s[settingLogo],
		Cover: catalog.URLPattern(s[settingCover]), Hold: catalog.URLPattern(s[settingHold]),
	}
}

// SetAppearance validates and stores the site's appearance. The logo stays as it
// is if logo is nil, and is removed if logo has no content.
func (s *Store) SetAppearance(ctx context.Context, appearance catalog.Appearance, logo *catalog.Logo) error {
	if problems := appearance.Problems(); problems != nil {
		return problems
	}
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		for _, setting := range [][2]string{
			{settingSiteName, appearance.Name}, {settingAccent, appearance.Accent}, {settingCSS, appearance.CSS},
			{settingCover, string(appearance.Cover)}, {settingHold, string(appearance.Hold)},
		} {
			if err := putSetting(ctx, tx, setting[0], setting[1]); err != nil {
				return err
			}
		}
		if logo == nil {
			return nil
		}
		return replaceLogo(ctx, tx, *logo)
	})
}

func replaceLogo(ctx context.Context, tx *sqlx.Tx, logo catalog.Logo) error {
	if _, err := tx.ExecContext(ctx, `DELETE FROM site_logo`); err != nil {
		return err
	}
	if len(logo.Content) == 0 {
		return putSetting(ctx, tx, settingLogo, "")
	}
	_, err := tx.ExecContext(ctx, `INSERT INTO site_logo (content_type, content) VALUES ($1, $2)`, logo.ContentType, logo.Content)
	if err != nil {
		return err
	}
	digest := sha256.Sum256(logo.Content)
	return putSetting(ctx, tx, settingLogo, hex.EncodeToString(digest[:6]))
}

// Logo reads the site's logo.
func (s *Store) Logo(ctx context.Context) (catalog.Logo, error) {
	var logo catalog.Logo
	err := s.pool.GetContext(ctx, &logo, `SELECT content_type, content FROM site_logo`)
	if errors.Is(err, sql.ErrNoRows) {
		return logo, catalog.Errorf(catalog.NotFound, "the site has no logo")
	}
	return logo, err
}
