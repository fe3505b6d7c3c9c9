# Copy to .github/workflows/status.yml, in a repository that has crowd-status.yaml, site/, and a package.json and
# lock file with crowd-status. Under Settings → Pages, choose GitHub Actions as the source.
# In a public repository, GitHub turns a schedule off after 60 days without activity.
name: Status
on:
  schedule:
    - cron: "*/10 * * * *"
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read
  pages: write
  id-token: write

# Runs must follow one another, since each continues the last one's history.
concurrency:
  group: status
  cancel-in-progress: false

jobs:
  status:
    runs-on: ubuntu-latest
    environment: github-pages
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - id: pages
        uses: actions/configure-pages@v6

      # A cache entry cannot be changed, so each run saves its own, and the next restores the newest.
      - uses: actions/cache/restore@v5
        with:
          path: .crowd-status
          key: history-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: history-
      # Scheduled runs often start late, so a snapshot is valid for several of them.
      - run: npx crowd-status check --publish site/status.json --base-url "$BASE_URL" --valid-for 45min --exit-zero
        env:
          BASE_URL: ${{ steps.pages.outputs.base_url }}
          OPS_HOOK: ${{ secrets.OPS_HOOK }}
      - uses: actions/cache/save@v5
        if: always()
        with:
          path: .crowd-status
          key: history-${{ github.run_id }}-${{ github.run_attempt }}

      - uses: actions/upload-pages-artifact@v5
        with:
          path: site
      - uses: actions/deploy-pages@v5
