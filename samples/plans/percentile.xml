<?xml version="1.0" encoding="UTF-8"?>
<!-- A committed rate with 95th percentile billing. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>percentile</ContractName>
    <Duration>
      <StartDate>2026-01-01</StartDate>
    </Duration>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0040" IdCodeType="ZZ">
        <OrganizationName>Bottled Echoes</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>20 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@bottled-echoes.example</EMail>
          <Telephone>555-0140</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="0099" IdCodeType="ZZ">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Accounts desk</Name>
          <Address>
            <AddressLine>99 Placeholder Park</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone>555-0199</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <HTTPService Name="web">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18301</Port>
      <Host>percentile.example</Host>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <CommittedRate Bandwidth="100 Mbit/s" Price="1.50" Per="1 Mbit/s" Percentile="95%"/>
    </HTTPService>
  </ServicesSection>
  <Price Monthly="100" Currency="EUR"/>
</ESLA>
