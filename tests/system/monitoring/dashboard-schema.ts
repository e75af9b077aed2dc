// Grafana's published types, joined so that each panel's options are checked by its kind.

import type * as grafana from '@grafana/schema';
import type * as stat from '@grafana/schema/dist/esm/raw/composable/stat/panelcfg/x/StatPanelCfg_types.gen.d.ts';
import type * as timeline from '@grafana/schema/dist/esm/raw/composable/statetimeline/panelcfg/x/StateTimelinePanelCfg_types.gen.d.ts';
import type * as table from '@grafana/schema/dist/esm/raw/composable/table/panelcfg/x/TablePanelCfg_types.gen.d.ts';
import type * as series from '@grafana/schema/dist/esm/raw/composable/timeseries/panelcfg/x/TimeSeriesPanelCfg_types.gen.d.ts';

/** JSON has the values of enums, which TypeScript would otherwise refuse. */
type Json<T> = T extends string ? `${T}` : T extends object ? { [K in keyof T]: Json<T[K]> } : T;

// The package leaves these two to the Prometheus plug-in, so their fields are not Grafana's word.
interface Query extends grafana.DataQuery {
  expr: string;
  legendFormat?: string;
  format?: 'table';
  instant?: boolean;
  range?: boolean;
}
interface Annotation extends grafana.AnnotationQuery {
  expr: string;
  step: string;
  titleFormat: string;
  textFormat: string;
}

interface Panel<Kind, Options, Custom> extends Omit<
  grafana.Panel,
  'type' | 'options' | 'targets' | 'fieldConfig'
> {
  type: Kind;
  options: Options;
  targets: Query[];
  fieldConfig: Omit<grafana.FieldConfigSource, 'defaults'> & {
    defaults: Omit<grafana.FieldConfig, 'custom'> & { custom?: Custom };
  };
}

export type Dashboard = Json<
  Omit<grafana.Dashboard, 'panels' | 'annotations'> & {
    annotations: { list: Annotation[] };
    panels: (
      | grafana.RowPanel
      | Panel<'stat', stat.Options, never>
      | Panel<'state-timeline', timeline.Options, timeline.FieldConfig>
      | Panel<'table', table.Options, table.FieldConfig>
      | Panel<'timeseries', series.Options, series.FieldConfig>
    )[];
  }
>;
